"""What only the system calls of Windows can tell or do. Elsewhere each function has no effect."""

import enum
import os
import sys


class Use(enum.IntEnum):
    """What is to be done with a file. The values are the access rights that Windows asks for."""

    READ = 0x8000_0000
    WRITE = 0x4000_0000
    REPLACE = 0x4001_0000  # to write and to delete


if sys.platform == "win32":
    import ctypes
    from ctypes.wintypes import BOOLEAN, DWORD, HANDLE, LPCWSTR, LPDWORD, LPVOID

    _SHARE_ALL, _OPEN_EXISTING, _SHARING_VIOLATION, _ACCESS_LIST = 7, 3, 32, 4
    _MAX_PATH = 259

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel.CreateFileW.argtypes = [LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE]
    _kernel.CreateFileW.restype = HANDLE
    _kernel.CloseHandle.argtypes = [HANDLE]
    _security = ctypes.WinDLL("advapi32", use_last_error=True)
    _security.GetFileSecurityW.argtypes = [LPCWSTR, DWORD, LPVOID, DWORD, LPDWORD]
    _security.SetFileSecurityW.argtypes = [LPCWSTR, DWORD, LPVOID]

    def is_held(path: str | os.PathLike[str], use: Use) -> bool:
        """Python's own error for a file that another program holds is that for missing rights."""
        name = os.fspath(path)
        handle = _kernel.CreateFileW(name, use, _SHARE_ALL, None, _OPEN_EXISTING, 0, None)
        if handle == HANDLE(-1).value:
            return ctypes.get_last_error() == _SHARING_VIOLATION
        _kernel.CloseHandle(handle)
        return False

    def copy_access_list(source: os.PathLike[str], target: os.PathLike[str]) -> bool:
        """Returns False if the target could not be given the rights of the source."""
        rights = _access_list(source)
        if rights is None or rights == _access_list(target):  # both inherit those of the folder
            return True
        return bool(_security.SetFileSecurityW(os.fspath(target), _ACCESS_LIST, rights))

    def _access_list(path: os.PathLike[str]) -> bytes | None:
        """Returns None on a drive that keeps no rights."""
        name, size = os.fspath(path), DWORD()
        _security.GetFileSecurityW(name, _ACCESS_LIST, None, 0, size)
        rights = ctypes.create_string_buffer(size.value)
        is_read = _security.GetFileSecurityW(name, _ACCESS_LIST, rights, size, size)
        return rights.raw if is_read else None

    def longest_path() -> int | None:
        """Returns None if an administrator has lifted the limit."""
        is_lifted = getattr(ctypes.WinDLL("ntdll"), "RtlAreLongPathsEnabled", None)
        if is_lifted is None:
            return _MAX_PATH
        is_lifted.restype = BOOLEAN
        return None if is_lifted() else _MAX_PATH

else:

    def is_held(path: str | os.PathLike[str], use: Use) -> bool:
        return False

    def copy_access_list(source: os.PathLike[str], target: os.PathLike[str]) -> bool:
        return True

    def longest_path() -> int | None:
        return None

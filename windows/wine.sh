#!/usr/bin/env bash
# Runs a Windows program under Wine, in a Windows of its own in build/windows/wine.
# The first run sets that up, and fills the gaps of Wine 8 there. The zip is not touched.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$here/../build/windows

# Python asks wbemprox for the version of Windows, which aborts Wine. The others only open dialogs.
export WINEDLLOVERRIDES="wbemprox,mscoree,mshtml,winedbg.exe,winemenubuilder.exe="
export WINEPREFIX=$work/wine WINEDEBUG=-all LC_ALL=C.UTF-8
system=$WINEPREFIX/drive_c/windows/system32

if [ ! -e "$WINEPREFIX/ready" ]; then
    wine winecfg -v win10
    # NumPy needs more of the C library than Wine has. This is the one that Windows 10 brings.
    cp --remove-destination "$work/windows-python/ucrtbase.dll" "$system"
    wine reg add 'HKCU\Software\Wine\AppDefaults\python.exe\DllOverrides' /f /v ucrtbase /d native
    # Libraries written in Rust take their random numbers from a DLL that Wine lacks.
    ZIG_GLOBAL_CACHE_DIR=$work/cache/zig "$work/tools/bin/python" -m ziglang cc -shared -Os -nostdlib \
        --target=x86_64-windows-gnu -o "$system/bcryptprimitives.dll" -ladvapi32 -x c - <<'C'
int SystemFunction036(void *buffer, unsigned long size);
int DllMainCRTStartup(void) { return 1; }
__declspec(dllexport) int ProcessPrng(void *buffer, unsigned long long size) {
    return SystemFunction036(buffer, size) & 0xFF;
}
C
    wineserver --wait
    touch "$WINEPREFIX/ready"
fi </dev/null 2>&1 | cat

# Python cannot use every kind of Unix file as a standard stream, but a pipe works.
trap 'wineserver --kill || true' EXIT
: | wine "$@" 2>&1 | cat

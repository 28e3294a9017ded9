"""Makes the Python that runs the tests under Wine: that of the zip, with the tools of the tests."""

import shutil

from build import APP, STEM, WORK, install_wheels

TOOLS = "httpx2 hypothesis odfpy openpyxl playwright pytest pytest-timeout xlwt".split()

if __name__ == "__main__":
    python = WORK / "test-python"
    shutil.rmtree(python, ignore_errors=True)
    shutil.copytree(APP / "python", python)
    (python / f"{STEM}._pth").unlink()  # some tests set Python's environment variables
    libraries = python / "Lib" / "site-packages"
    install_wheels(libraries, *TOOLS)
    # Tests copy folders, and for that Python would call a function that Wine 8 lacks.
    (libraries / "wine.pth").write_text("import _winapi; del _winapi.CopyFile2\n")

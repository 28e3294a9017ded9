/* Runs railpull with the Python that lies beside this program.
 *
 * With START set to 1 this is "Start railpull.exe". That one serves the page, explains its window,
 * and keeps the window open after a failure. It is not written in Python because the commonest
 * failure is that Python is missing: Explorer runs a program in a zip without unpacking the rest.
 */
#include <stdio.h>
#include <wchar.h>
#include <windows.h>

#define LONGEST 32768 /* characters in a path or a command line */
#define NOT_STARTED 2
#define INTERRUPTED 130

static const char WELCOME[] =
    "This window runs railpull, which plans the work of your yard.\n"
    "Its page opens in your browser in a moment. Keep this window open while you work.\n"
    "To stop railpull, close this window. All that you have recorded is saved.\n";

/* Returns the command line as it was typed, without the name of this program. */
static const wchar_t *arguments(void) {
    const wchar_t *at = GetCommandLineW();
    for (BOOL quoted = FALSE; *at && (quoted || (*at != L' ' && *at != L'\t')); at++) {
        if (*at == L'"') quoted = !quoted;
    }
    return at + wcsspn(at, L" \t");
}

/* Python gets Ctrl-C too, and this program waits for it to end. */
static BOOL WINAPI leave_ctrl_c_to_python(DWORD event) {
    return event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
}

/* Python ends if this program is killed. What Python starts, such as the browser, lives on. */
static void tie_to_this_program(HANDLE process) {
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {0};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
    HANDLE job = CreateJobObjectW(NULL, NULL);
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    AssignProcessToJobObject(job, process);
}

static DWORD explain_failure(DWORD error) {
    if (error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND) {
        fputs("Error: The folder \"python\" is not beside this program.\n"
              "Right-click the zip, choose \"Extract All\", and start railpull in the new folder.\n"
              "To have it on the desktop, make a shortcut, not a copy.\n",
              stderr);
    } else {
        fprintf(stderr,
                "Error: Windows refused to start python\\python.exe (error %lu).\n"
                "Unzip railpull again, or ask your administrator to allow that program.\n",
                error);
    }
    return NOT_STARTED;
}

static DWORD run_railpull(void) {
    static wchar_t folder[LONGEST], python[LONGEST], command[LONGEST];
    GetModuleFileNameW(NULL, folder, LONGEST);
    *wcsrchr(folder, L'\\') = L'\0';
    const wchar_t *words = START ? L"-I -m railpull serve --open" : L"-I -m railpull";
    if (swprintf(python, LONGEST, L"%ls\\python\\python.exe", folder) < 0 ||
        swprintf(command, LONGEST, L"\"%ls\" %ls %ls", python, words, arguments()) < 0) {
        return explain_failure(ERROR_FILENAME_EXCED_RANGE);
    }
    /* The browser would inherit the unzipped folder, and keep it from being deleted. */
    const wchar_t *working_folder = START && !*arguments() ? _wgetenv(L"SystemRoot") : NULL;

    STARTUPINFOW startup;
    PROCESS_INFORMATION child;
    GetStartupInfoW(&startup);
    SetConsoleCtrlHandler(leave_ctrl_c_to_python, TRUE);
    if (!CreateProcessW(python, command, NULL, NULL, TRUE, CREATE_SUSPENDED, NULL, working_folder,
                        &startup, &child)) {
        return explain_failure(GetLastError());
    }
    tie_to_this_program(child.hProcess);
    ResumeThread(child.hThread);

    DWORD code = NOT_STARTED;
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &code);
    return code;
}

int main(void) {
    if (START) {
        SetConsoleTitleW(L"railpull");
        puts(WELCOME);
        fflush(stdout);
    }
    DWORD code = run_railpull();
    if (START && code != 0 && code != INTERRUPTED && code != STATUS_CONTROL_C_EXIT) {
        fputs("\nrailpull is not running. Press Enter to close this window.\n", stderr);
        fflush(stderr);
        getchar();
    }
    return (int)code;
}

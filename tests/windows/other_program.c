/* For tests only: does what other programs on Windows do to niemcl.

   other_program hold FILE SHARE_MODE
       Opens FILE for writing, as Excel does, prints a line, and keeps it open until input ends.
   other_program start FOLDER COMMAND_LINE
       Runs the command in FOLDER, sends it a control event for each digit of input, and exits
       with its status. The end of input ends the command. */

#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

static int fail(const char *step) {
    fprintf(stderr, "other_program: %s failed with error %lu\n", step, GetLastError());
    return 99;
}

static int hold(const wchar_t *file, DWORD share_mode) {
    DWORD access = GENERIC_READ | GENERIC_WRITE;
    if (CreateFileW(file, access, share_mode, NULL, OPEN_EXISTING, 0, NULL) == INVALID_HANDLE_VALUE)
        return fail("CreateFile");
    puts("held");
    fflush(stdout);
    while (getchar() != EOF) {}
    return 0;
}

/* Windows delivers an event by starting a thread at CtrlRoutine in the process. Doing the same
   covers the close and shutdown events, which GenerateConsoleCtrlEvent cannot send. */
static DWORD WINAPI send_events(void *process) {
    void *routine = GetProcAddress(GetModuleHandleW(L"kernelbase.dll"), "CtrlRoutine");
    for (int digit; (digit = getchar()) != EOF;) {
        void *event = (void *)(INT_PTR)(digit - '0');
        if (!routine || !CreateRemoteThread(process, NULL, 0, routine, event, 0, NULL)) {
            TerminateProcess(process, fail("CreateRemoteThread"));
            return 0;
        }
    }
    /* The test has ended, so leave nothing running. */
    TerminateProcess(process, 98);
    return 0;
}

static int start(const wchar_t *folder, wchar_t *command_line) {
    STARTUPINFOW startup = {
        .cb = sizeof startup,
        .dwFlags = STARTF_USESTDHANDLES,
        .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
        .hStdError = GetStdHandle(STD_ERROR_HANDLE),
    };
    PROCESS_INFORMATION child;
    DWORD status;
    if (!CreateProcessW(NULL, command_line, NULL, NULL, TRUE, 0, NULL, folder, &startup, &child))
        return fail("CreateProcess");
    CreateThread(NULL, 0, send_events, child.hProcess, 0, NULL);
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &status);
    /* Returning would wait for the lock that getchar holds. */
    TerminateProcess(GetCurrentProcess(), status);
    return status;
}

int wmain(int count, wchar_t **args) {
    if (count == 4 && !wcscmp(args[1], L"hold")) return hold(args[2], _wtoi(args[3]));
    if (count == 4 && !wcscmp(args[1], L"start")) return start(args[2], args[3]);
    return fail("reading the arguments");
}

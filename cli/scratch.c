#include "cli/scratch.h"

#include "cli/commands.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static const int ending_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE};

/* A signal that is ignored, as under nohup, or already blocked, is left as it is. */
static void hold_signals(luge_scratch *scratch)
{
    sigprocmask(SIG_BLOCK, NULL, &scratch->blocked_before);
    sigemptyset(&scratch->held);
    for (size_t i = 0; i < LUGE_COUNT_OF(ending_signals); i++) {
        struct sigaction action;
        sigaction(ending_signals[i], NULL, &action);
        if (action.sa_handler != SIG_IGN &&
            !sigismember(&scratch->blocked_before, ending_signals[i])) {
            sigaddset(&scratch->held, ending_signals[i]);
        }
    }
    /* Were SIGCHLD ignored, the child's status would be thrown away. */
    signal(SIGCHLD, SIG_DFL);
    sigaddset(&scratch->held, SIGCHLD);
    sigprocmask(SIG_BLOCK, &scratch->held, NULL);
}

static void release_signals(const luge_scratch *scratch)
{
    sigprocmask(SIG_SETMASK, &scratch->blocked_before, NULL);
}

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder != NULL && *folder != '\0' ? folder : "/tmp";
}

/* The path is made absolute so that no tool can take it for an option. */
static char *make_folder(luge_arena *arena, const char *parent)
{
    char absolute[PATH_MAX];
    if (realpath(parent, absolute) == NULL) {
        return NULL;
    }
    return mkdtemp(luge_arena_format(arena, "%s/.luge-XXXXXX", absolute));
}

bool luge_scratch_open(luge_scratch *scratch, luge_arena *arena, const char *parent)
{
    const char *place = parent != NULL ? parent : temporary_folder();
    hold_signals(scratch);
    scratch->folder = make_folder(arena, place);
    if (scratch->folder == NULL) {
        luge_report_failure("cannot write in '%s': %s%s", place, strerror(errno),
                            parent != NULL ? "" : "; set TMPDIR to a folder for temporary files");
        release_signals(scratch);
        return false;
    }
    scratch->product = luge_arena_format(arena, "%s/luge-program", scratch->folder);
    return true;
}

/* The child leads a process group, so that it can be ended together with the linker. */
_Noreturn static void be_worker(const luge_scratch *scratch, bool (*work)(void *), void *context)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    /* The group is in the background, yet may print errors. */
    signal(SIGTTOU, SIG_IGN);
    /* A limit on file size is then a failed write, which gets a message. */
    signal(SIGXFSZ, SIG_IGN);
    release_signals(scratch);
    setenv("TMPDIR", scratch->folder, 1);
    _exit(work(context) ? LUGE_EXIT_SUCCESS : LUGE_EXIT_FAILURE);
}

/* Returns the signal that came before the worker ended, or 0 and the worker's status. */
static int await_worker(const luge_scratch *scratch, pid_t worker, int *status)
{
    while (waitpid(worker, status, WNOHANG) == 0) {
        int received = sigwaitinfo(&scratch->held, NULL);
        if (received > 0 && received != SIGCHLD) {
            return received;
        }
    }
    return 0;
}

/* Afterwards nothing is left that could write to the folder. */
static void end_group(pid_t group)
{
    kill(-group, SIGKILL);
    while (waitpid(-group, NULL, 0) > 0) {
    }
}

static bool supervise(const luge_scratch *scratch, pid_t worker)
{
    setpgid(worker, worker);
    int status = 0;
    int interruption = await_worker(scratch, worker, &status);
    if (interruption != 0) {
        end_group(worker);
        raise(interruption);
        return false;
    }
    if (WIFSIGNALED(status)) {
        end_group(worker);
        luge_report_failure("the compiler was ended by a signal: %s", strsignal(WTERMSIG(status)));
        return false;
    }
    return WEXITSTATUS(status) == LUGE_EXIT_SUCCESS;
}

bool luge_scratch_work(const luge_scratch *scratch, bool (*work)(void *context), void *context)
{
    fflush(NULL);
    pid_t worker = fork();
    if (worker < 0) {
        luge_report_failure("cannot start the compiler: %s", strerror(errno));
        return false;
    }
    if (worker == 0) {
        be_worker(scratch, work, context);
    }
    /* Adopting the worker's orphans makes it possible to wait for them. */
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    bool succeeded = supervise(scratch, worker);
    prctl(PR_SET_CHILD_SUBREAPER, 0);
    return succeeded;
}

int luge_scratch_open_product(const luge_scratch *scratch)
{
    int file = open(scratch->product, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        luge_report_failure("cannot read what was built, '%s': %s", scratch->product,
                            strerror(errno));
    }
    return file;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

void luge_scratch_close(const luge_scratch *scratch)
{
    enum { OPEN_FOLDERS = 4 };
    if (nftw(scratch->folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) != 0) {
        luge_report_failure("cannot remove '%s': %s", scratch->folder, strerror(errno));
    }
    release_signals(scratch);
}

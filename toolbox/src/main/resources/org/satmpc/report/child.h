/* A child process that is spoken to in bytes, on POSIX and on Windows. */
#ifdef _WIN32
#include <windows.h>

typedef struct { HANDLE process, to, from; } Child;

/* Starts a program, and returns 0 if there is none. Its arguments are UTF-8, and hold no quotes. */
static int child_start(Child *child, char *const arguments[]) {
  SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
  STARTUPINFOW startup = {0};
  PROCESS_INFORMATION started;
  char line[4 * LONGEST_PATH];
  wchar_t wide[4 * LONGEST_PATH];
  int length = 0, ok;
  for (; *arguments; arguments++) {
    length += snprintf(line + length, sizeof line - length, "\"%s\" ", *arguments);
  }
  MultiByteToWideChar(CP_UTF8, 0, line, -1, wide, 4 * LONGEST_PATH);
  if (!CreatePipe(&startup.hStdInput, &child->to, &inherited, 0)) return 0;
  ok = CreatePipe(&child->from, &startup.hStdOutput, &inherited, 0);
  if (ok) {
    SetHandleInformation(child->to, HANDLE_FLAG_INHERIT, 0);
    SetHandleInformation(child->from, HANDLE_FLAG_INHERIT, 0);
    startup.cb = sizeof startup;
    startup.dwFlags = STARTF_USESTDHANDLES;
    startup.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    ok = CreateProcessW(NULL, wide, NULL, NULL, TRUE, CREATE_NO_WINDOW, NULL, NULL, &startup, &started);
    CloseHandle(startup.hStdOutput);
    if (!ok) CloseHandle(child->from);
  }
  CloseHandle(startup.hStdInput);
  if (!ok) {
    CloseHandle(child->to);
    return 0;
  }
  CloseHandle(started.hThread);
  child->process = started.hProcess;
  return 1;
}

static long child_move(Child *child, char *bytes, size_t count, int sending) {
  DWORD moved = 0;
  BOOL ok = sending ? WriteFile(child->to, bytes, (DWORD)count, &moved, NULL)
                    : ReadFile(child->from, bytes, (DWORD)count, &moved, NULL);
  return ok ? (long)moved : 0;
}

static void child_end(Child *child) {
  CloseHandle(child->to);
  CloseHandle(child->from);
  WaitForSingleObject(child->process, INFINITE);
  CloseHandle(child->process);
}

#else
#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
#include <crt_externs.h>
#include <xlocale.h>
#define environ (*_NSGetEnviron())
#else
extern char **environ;
#endif
#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

typedef struct { pid_t process; int socket; } Child;

/* Tells whether the environment's locale is missing, or knows only ASCII. Java then opens no path with an accent. */
static int locale_is_ascii(void) {
  locale_t locale = newlocale(LC_ALL_MASK, "", (locale_t)0);
  const char *codeset = locale ? nl_langinfo_l(CODESET, locale) : "ASCII";
  int ascii = strstr(codeset, "ASCII") || !strcmp(codeset, "ANSI_X3.4-1968");
  if (locale) freelocale(locale);
  return ascii;
}

/* Returns the host's environment, with UTF-8 in place of ASCII, as a list to be freed. */
static char **child_environment(void) {
  int ascii = locale_is_ascii();
  size_t count = 0, kept = 0;
  char **list;
  while (environ && environ[count]) count++;
  list = calloc(count + 2, sizeof *list);
  if (!list) return NULL;
  if (ascii) list[kept++] = "LC_ALL=C.UTF-8";
  for (size_t i = 0; i < count; i++) {
    if (!ascii || strncmp(environ[i], "LC_ALL=", 7)) list[kept++] = environ[i];
  }
  return list;
}

/* Unlike a pipe, a socket lets a write to a dead child fail without a signal to the host. */
static int child_start(Child *child, char *const arguments[]) {
  posix_spawn_file_actions_t actions;
  char **environment;
  int ends[2], failed;
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends)) return 0;
  fcntl(ends[0], F_SETFD, FD_CLOEXEC);
  fcntl(ends[1], F_SETFD, FD_CLOEXEC);
#ifdef SO_NOSIGPIPE
  setsockopt(ends[0], SOL_SOCKET, SO_NOSIGPIPE, &(int){1}, sizeof(int));
#endif
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  environment = child_environment();
  failed = !environment || posix_spawnp(&child->process, arguments[0], &actions, NULL, arguments, environment);
  free(environment);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (failed) close(ends[0]);
  child->socket = ends[0];
  return !failed;
}

static long child_move(Child *child, char *bytes, size_t count, int sending) {
  long moved;
  do {
    moved = sending ? send(child->socket, bytes, count, MSG_NOSIGNAL) : recv(child->socket, bytes, count, 0);
  } while (moved < 0 && errno == EINTR);
  return moved;
}

static void child_end(Child *child) {
  shutdown(child->socket, SHUT_RDWR);
  close(child->socket);
  while (waitpid(child->process, NULL, 0) < 0 && errno == EINTR) {
  }
}
#endif

/* Sends or receives all of some bytes, and returns 0 if the child has gone. */
static int child_exchange(Child *child, void *bytes, size_t count, int sending) {
  size_t done = 0;
  while (done < count) {
    long moved = child_move(child, (char *)bytes + done, count - done, sending);
    if (moved <= 0) return 0;
    done += (size_t)moved;
  }
  return 1;
}

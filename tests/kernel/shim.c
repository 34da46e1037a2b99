/* A stand-in for the kernel's GPIO and I2C devices, preloaded into a program under test.
 *
 * It reads every request through the kernel's own headers and refuses what the kernel would, so a
 * wrong number or layout fails here. The devices are files under $MODEL_ROOT. Their state is shared
 * memory, which the test changes by loading this same library and calling the model_ functions.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include "state.h"
#include "parts.h"
#include "gpio.h"

/* What the program calls */

static int kind_of(int fd) { return fd >= 0 && fd < FILES ? files[fd].kind : OTHER; }

/* A line in the file $MODEL_RECORD for each call: its number, and its argument's bytes. */
static void record(__u32 command, const unsigned char *argument) {
    FILE *file = getenv("MODEL_RECORD") ? fopen(getenv("MODEL_RECORD"), "a") : NULL;
    if (!file) return;
    fprintf(file, "%08x ", command);
    for (__u32 n = 0; n < _IOC_SIZE(command); n++) fprintf(file, "%02x", argument[n]);
    fputc('\n', file);
    fclose(file);
}

int ioctl(int fd, unsigned long command, ...) {
    va_list rest;
    va_start(rest, command);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    int kind = kind_of(fd), error;
    if (kind == OTHER || _IOC_TYPE(command) == 'T') return REAL(ioctl)(fd, command, argument);
    if (kind == I2C) error = i2c_ioctl(&files[fd], command, argument);
    else {
        syscall(SYS_getppid); /* So that it costs a system call, and is counted as one. */
        record(command, argument);
        lock();
        model->calls++;
        error = (kind == CHIP ? chip_ioctl : request_ioctl)(&files[fd], command, argument);
        unlock();
    }
    return error ? (errno = error, -1) : 0;
}

ssize_t read(int fd, void *buffer, size_t room) {
    if (kind_of(fd) == I2C) return plain_transfer(&files[fd], I2C_M_RD, buffer, room);
    return (kind_of(fd) == REQUEST ? request_read : REAL(read))(fd, buffer, room);
}

ssize_t write(int fd, const void *buffer, size_t count) {
    if (kind_of(fd) == I2C) return plain_transfer(&files[fd], 0, (void *)buffer, count);
    return REAL(write)(fd, buffer, count);
}

int close(int fd) {
    int kind = kind_of(fd);
    if (kind == REQUEST) request_close(&files[fd]);
    if (kind == I2C) REAL(close)(files[fd].socket);
    if (kind != OTHER) files[fd].kind = OTHER;
    return REAL(close)(fd);
}

static const char *moved(const char *path, char *buffer) {
    static const char *const modelled[] = {"/dev/gpio", "/dev/i2c-", "/dev/spidev", "/dev/mem", "/proc/device-tree"};
    int is_modelled = !strcmp(path, "/dev");
    for (size_t n = 0; n < sizeof modelled / sizeof *modelled; n++)
        is_modelled |= !strncmp(path, modelled[n], strlen(modelled[n]));
    if (!is_modelled || !getenv("MODEL_ROOT")) return path;
    snprintf(buffer, PATH_MAX, "%s%s", model->root, path);
    return buffer;
}
#define MOVED(path) moved(path, (char[PATH_MAX]){0})

int open(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    const char *place = MOVED(path);
    int number, fd = REAL(open64)(place, flags, va_arg(rest, int));
    va_end(rest);
    if (fd < 0 || place == path) return fd;
    if (sscanf(path, "/dev/gpiochip%d", &number) == 1) {
        if (model->chips[number].denied) return REAL(close)(fd), errno = EACCES, -1;
        files[fd] = (struct file){CHIP, number, model->chips[number].plugging};
    } else if (sscanf(path, "/dev/i2c-%d", &number) == 1)
        files[fd] = (struct file){I2C, .socket = connect_to_parts()};
    return fd;
}
int open64(const char *path, int flags, ...) __attribute__((alias("open")));
DIR *opendir(const char *path) { return REAL(opendir)(MOVED(path)); }
int inotify_add_watch(int fd, const char *path, uint32_t mask) { return REAL(inotify_add_watch)(fd, MOVED(path), mask); }
int stat64(const char *path, struct stat64 *details) { return REAL(stat64)(MOVED(path), details); }
/* What a Python built for glibc before 2.33 calls. */
int __xstat64(int version, const char *path, struct stat64 *details) { return stat64(path, details); }

/* libgpiod opens only a character device that sysfs puts on the GPIO bus. Python's calls end in 64. */
int stat(const char *path, struct stat *details) {
    int failed = fstatat(AT_FDCWD, MOVED(path), details, 0);
    if (!failed && !strncmp(path, "/dev/gpiochip", 13)) details->st_mode ^= S_IFREG ^ S_IFCHR;
    return failed;
}
int lstat(const char *path, struct stat *details) { return fstatat(AT_FDCWD, MOVED(path), details, AT_SYMLINK_NOFOLLOW); }
int __xstat(int version, const char *path, struct stat *details) { return stat(path, details); }
int __lxstat(int version, const char *path, struct stat *details) { return lstat(path, details); }
char *realpath(const char *path, char *buffer) {
    return strcmp(path, "/sys/dev/char/0:0/subsystem") ? REAL(realpath)(path, buffer) : strdup("/sys/bus/gpio");
}

int access(const char *path, int mode) {
    struct stat64 details; /* The file's mode decides, even for root. */
    if (MOVED(path) != path) return stat64(path, &details) || !(details.st_mode & S_IWUSR) ? -1 : 0;
    return REAL(access)(path, mode);
}

/* What the test calls */

void model_start(const char *root) {
    pthread_mutexattr_t shared;
    attach(root);
    snprintf(model->root, sizeof model->root, "%s", root);
    pthread_mutexattr_init(&shared);
    pthread_mutexattr_setpshared(&shared, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&shared, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(&model->lock, &shared);
}

void model_add_chip(int chip, const char *label, int count) {
    snprintf(model->chips[chip].label, GPIO_MAX_NAME_SIZE, "%s", label);
    model->chips[chip].count = count;
}

void model_remove_chip(int chip) {
    lock();
    model->chips[chip].plugging++;
    memset(model->chips[chip].lines, 0, sizeof model->chips[chip].lines);
    unlock();
}

void model_drop_interrupts(int chip) { model->chips[chip].lacks_interrupts = 1; }
void model_deny(int chip) { model->chips[chip].denied = 1; }
void model_wire_panel(int chip) { model->chips[chip].has_panel = 1; }
char *model_consumer(int chip, int line) { return model->chips[chip].lines[line].consumer; }
int model_calls(void) { return model->calls; }
void model_take(int chip, int line, const char *who) { snprintf(model_consumer(chip, line), GPIO_MAX_NAME_SIZE, "%s", who); }

/* A level of -1 lets go, and so does -1 for the other line. */
void model_hold(int chip, int line, int level, int other_line) {
    lock();
    model->chips[chip].lines[line].held = level + 1;
    model->chips[chip].lines[line].joined = other_line + 1;
    settle(&model->chips[chip]);
    unlock();
}

int model_change(int number, struct change *change) {
    lock();
    int exists = number < model->changed;
    *change = model->changes[number % CHANGES];
    unlock();
    return exists;
}

/* Stands in for udev, sysfs and usbfs, under an unchanged libusb 1.0 or 0.1. See usb_rig.py.
 *
 * $USB_ROOT has the files of /sys/bus/usb and /dev/bus/usb, and a pipe of udev's events. Each
 * control transfer goes to the socket $USB_WIRE as its node's inode and its set-up packet, and
 * comes back as an errno in one byte, and then the data.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/usbdevice_fs.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define ROOT getenv("USB_ROOT")
#define SETUP_LENGTH 8

static int fail(int number) { errno = number; return -1; }

static const char *moved(const char *path, char *buffer) {
    if (strncmp(path, "/dev/bus/usb", 12) && strncmp(path, "/sys/bus/usb", 12)) return path;
    snprintf(buffer, PATH_MAX, "%s%s", ROOT, path);
    return buffer;
}

/* A node has the sticky bit. Its mode holds for root too. */
static int is_node(const struct stat *file) { return S_ISREG(file->st_mode) && file->st_mode & S_ISVTX; }

int open(const char *path, int flags, ...) {
    char buffer[PATH_MAX];
    struct stat file;
    va_list rest;
    va_start(rest, flags);
    int mode = va_arg(rest, int);
    va_end(rest);
    path = moved(path, buffer);
    if (flags & O_RDWR && !stat(path, &file) && is_node(&file) && !(file.st_mode & S_IWUSR))
        return fail(EACCES);
    return openat(AT_FDCWD, path, flags | O_LARGEFILE, mode);
}
int open64(const char *path, int flags, ...) __attribute__((alias("open")));
int __open_2(const char *path, int flags) { return open(path, flags, 0); }

DIR *opendir(const char *path) {
    char buffer[PATH_MAX];
    DIR *(*real)(const char *) = dlsym(RTLD_NEXT, "opendir");
    return real(moved(path, buffer));
}

static int transfer(uint64_t inode, const void *setup, void *data) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    unsigned char message[256];
    int wire = atoi(getenv("USB_WIRE"));
    memcpy(message, &inode, sizeof inode);
    memcpy(message + sizeof inode, setup, SETUP_LENGTH);
    pthread_mutex_lock(&lock);
    send(wire, message, sizeof inode + SETUP_LENGTH, MSG_NOSIGNAL);
    int count = TEMP_FAILURE_RETRY(recv(wire, message, sizeof message, 0)) - 1;
    pthread_mutex_unlock(&lock);
    if (count < 0 || message[0]) return fail(count < 0 ? ENODEV : message[0]);
    if (count) memcpy(data, message + 1, count);
    return count;
}

int ioctl(int descriptor, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    static struct usbdevfs_urb *finished; /* No program here has two under way. */
    struct usbdevfs_urb *urb = argument;
    struct stat file;
    if (fstat(descriptor, &file) || !is_node(&file))
        return syscall(SYS_ioctl, descriptor, request, argument);
    if ((unsigned)request == USBDEVFS_REAPURBNDELAY && finished) {
        *(void **)argument = finished;
        finished = NULL;
        return 0;
    }
    if (!file.st_nlink) return fail(ENODEV);
    switch ((unsigned)request) {
    case USBDEVFS_CONTROL: /* Its struct begins as a set-up packet does. */
        return transfer(file.st_ino, argument, ((struct usbdevfs_ctrltransfer *)argument)->data);
    case USBDEVFS_SUBMITURB:
        urb->actual_length = transfer(file.st_ino, urb->buffer, (char *)urb->buffer + SETUP_LENGTH);
        urb->status = urb->actual_length < 0 ? -errno : 0;
        if (urb->status) urb->actual_length = 0;
        finished = urb;
        return 0;
    case USBDEVFS_REAPURBNDELAY:
        return fail(EAGAIN);
    case USBDEVFS_CLAIMINTERFACE:
    case USBDEVFS_RELEASEINTERFACE:
        return 0;
    }
    return fail(ENOTTY);
}

/* A device is what its uevent file or an event says: "add 1-1.2 /dev/bus/usb/001/005". */
struct device { char action[16], name[32], node[32]; };
#define EVENT_LENGTH 64

static struct device *read_device(int descriptor) {
    char text[EVENT_LENGTH + 1] = "";
    if (read(descriptor, text, EVENT_LENGTH) <= 0) return NULL;
    struct device *device = calloc(1, sizeof *device);
    sscanf(text, "%15s %31s %31s", device->action, device->name, device->node);
    return device;
}

static int events;
static glob_t listed;

void *udev_monitor_new_from_netlink(void) {
    events = open("/sys/bus/usb/events", O_RDWR | O_NONBLOCK, 0);
    return &events;
}
int udev_monitor_get_fd(void) { return events; }
void *udev_monitor_receive_device(void) { return read_device(events); }

void *udev_enumerate_get_list_entry(void) {
    char buffer[PATH_MAX];
    return glob(moved("/sys/bus/usb/devices/*/uevent", buffer), 0, NULL, &listed) ? NULL : listed.gl_pathv;
}
void *udev_list_entry_get_next(char **entry) { return entry[1] ? entry + 1 : NULL; }
char *udev_list_entry_get_name(char **entry) { return *entry; }
void *udev_device_new_from_syspath(void *udev, const char *path) {
    int descriptor = open(path, O_RDONLY, 0);
    struct device *device = read_device(descriptor);
    close(descriptor);
    return device;
}
char *udev_device_get_action(struct device *device) { return device->action; }
char *udev_device_get_sysname(struct device *device) { return device->name; }
char *udev_device_get_devnode(struct device *device) { return device->node; }
void udev_device_unref(struct device *device) { free(device); }

void *udev_new(void) { return &listed; }
void *udev_enumerate_new(void) { return &listed; }
#define SUCCEEDS(name) int name(void) { return 0; }
SUCCEEDS(udev_unref)
SUCCEEDS(udev_enumerate_add_match_property)
SUCCEEDS(udev_enumerate_add_match_subsystem)
SUCCEEDS(udev_enumerate_scan_devices)
SUCCEEDS(udev_enumerate_unref)
SUCCEEDS(udev_monitor_enable_receiving)
SUCCEEDS(udev_monitor_filter_add_match_subsystem_devtype)
SUCCEEDS(udev_monitor_unref)

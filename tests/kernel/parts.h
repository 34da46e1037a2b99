/* The test's emulated parts answer on a socket: with an errno, and then any bytes. */

static int connect_to_parts(void) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/parts", model->root);
    int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    if (connect(fd, (struct sockaddr *)&address, sizeof address)) abort();
    return fd;
}

static int ask(int fd, const void *question, int length, void *answer, int room) {
    unsigned char packet[1 + room];
    if (send(fd, question, length, MSG_NOSIGNAL) < 0) return EIO;
    int got;
    while ((got = recv(fd, packet, sizeof packet, 0)) < 0 && errno == EINTR) {}
    if (got > 1) memcpy(answer, packet + 1, got - 1);
    return got < 1 ? EIO : packet[0];
}

/* One question for a whole transfer, so that the caller sleeps once, as it does in the kernel. */
static int transfer(int fd, struct i2c_msg *messages, int count) {
    unsigned char question[8192] = {'I'}, *end = question + 1;
    struct i2c_msg *last = messages + count - 1;
    for (struct i2c_msg *each = messages; each <= last; each++) {
        int reads = each->flags & I2C_M_RD;
        if (reads && each != last) return EOPNOTSUPP; /* A Pi allows one read, at the end. */
        if (end + 4 + each->len > question + sizeof question) return EINVAL;
        *end++ = each->addr, *end++ = reads, *end++ = each->len >> 8, *end++ = each->len;
        if (!reads) end = mempcpy(end, each->buf, each->len);
    }
    return ask(fd, question, end - question, last->buf, last->len);
}

/* A read or a write of the device's file is one message to the address that I2C_SLAVE gave. */
static ssize_t plain_transfer(struct file *file, int flags, void *bytes, size_t count) {
    int error = transfer(file->socket, &(struct i2c_msg){file->number, flags, count, bytes}, 1);
    return error ? (errno = error, -1) : (ssize_t)count;
}

static int register_transfer(struct file *file, struct i2c_smbus_ioctl_data *data) {
    int reads = data->read_write == I2C_SMBUS_READ;
    __u8 bytes[] = {data->command, data->data->byte};
    struct i2c_msg messages[] = {{file->number, 0, 2 - reads, bytes}, {file->number, I2C_M_RD, 1, &data->data->byte}};
    return transfer(file->socket, messages, 1 + reads);
}

static int i2c_ioctl(struct file *file, __u32 command, void *argument) {
    int address = file->number, fd = file->socket, error = 0;
    if (command == I2C_FUNCS) *(unsigned long *)argument = I2C_FUNC_I2C | I2C_FUNC_SMBUS_QUICK | I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_BYTE_DATA;
    else if (command == I2C_SLAVE) file->number = (long)argument;
    else if (command == I2C_RDWR) {
        struct i2c_rdwr_ioctl_data *data = argument;
        error = transfer(fd, data->msgs, data->nmsgs);
    } else if (command == I2C_SMBUS) {
        struct i2c_smbus_ioctl_data *data = argument;
        if (data->size == I2C_SMBUS_BYTE_DATA) return register_transfer(file, data);
        if (data->size > I2C_SMBUS_BYTE) return EOPNOTSUPP;
        int count = data->size == I2C_SMBUS_BYTE, reads = data->read_write == I2C_SMBUS_READ;
        __u8 *byte = reads ? (__u8 *)data->data : &data->command;
        error = transfer(fd, &(struct i2c_msg){address, reads ? I2C_M_RD : 0, count, byte}, 1);
    } else error = ENOTTY;
    return error;
}

// SPDX-License-Identifier: MIT
/* For the guest only: what a Pi's hd44780-i2c-lcd overlay does, for the 20x4 panel on bus 1. */
#include <linux/gpio/machine.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#define LINE(number, name, index) GPIO_LOOKUP_IDX("pcf8574", number, name, index, GPIO_ACTIVE_HIGH)

static struct gpiod_lookup_table lines = {
	.dev_id = "hd44780",
	.table = {
		LINE(0, "rs", 0), LINE(1, "rw", 0), LINE(2, "enable", 0), LINE(3, "backlight", 0),
		LINE(4, "data", 0), LINE(5, "data", 1), LINE(6, "data", 2), LINE(7, "data", 3),
		{},
	},
};
static const struct property_entry properties[] = {
	PROPERTY_ENTRY_U32("display-width-chars", 20),
	PROPERTY_ENTRY_U32("display-height-chars", 4),
	{},
};
static const struct platform_device_info info = {
	.name = "hd44780", .id = PLATFORM_DEVID_NONE, .properties = properties,
};
static const struct i2c_board_info backpack_info = { I2C_BOARD_INFO("pcf8574", 0x27) };
static struct i2c_client *backpack;
static struct platform_device *device;

static int __init overlay_init(void)
{
	struct i2c_adapter *bus = i2c_get_adapter(1);

	if (!bus)
		return -ENODEV;
	backpack = i2c_new_client_device(bus, &backpack_info);
	i2c_put_adapter(bus);
	if (IS_ERR(backpack))
		return PTR_ERR(backpack);
	gpiod_add_lookup_table(&lines);
	device = platform_device_register_full(&info);
	if (IS_ERR(device)) {
		gpiod_remove_lookup_table(&lines);
		i2c_unregister_device(backpack);
		return PTR_ERR(device);
	}
	/* From a device tree's "-gpios" properties, the kernel makes this link itself. */
	device_link_add(&device->dev, &backpack->dev, DL_FLAG_STATELESS);
	return 0;
}

static void __exit overlay_exit(void)
{
	device_link_remove(&device->dev, &backpack->dev);
	platform_device_unregister(device);
	gpiod_remove_lookup_table(&lines);
	i2c_unregister_device(backpack);
}

module_init(overlay_init);
module_exit(overlay_exit);
MODULE_DESCRIPTION("The kernel's LCD driver on the make-believe panel");
MODULE_LICENSE("Dual MIT/GPL");

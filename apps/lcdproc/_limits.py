"""What clients may use. Each is far above what a real client needs."""

CLIENTS = 32
LINE_BYTES = 8192
WORDS = 128  # In a line.
ID_BYTES = 128
TEXT_CHARACTERS = 1024
UNREAD_BYTES = 256 * 1024

# For each client.
SCREENS = 64
WIDGETS = 1024
MENU_ITEMS = 512
KEYS = 64

WIDGETS_ON_A_SCREEN = 256
NESTING = 16  # Frames in frames, and menus in menus.

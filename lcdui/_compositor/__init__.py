"""From painted cells to the fewest instructions. Pure: it never touches a device."""

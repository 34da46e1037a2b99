"""The running appliance: screens, focus, tasks, idle time and settings. It knows no widget."""

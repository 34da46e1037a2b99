"""Ways to look at a panel that is emulated or far away: a terminal, a browser, a picture."""

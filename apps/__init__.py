"""The command line and the complete appliances. They use lcdui's public names only."""

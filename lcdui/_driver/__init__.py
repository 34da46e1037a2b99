"""The one owner of a panel's bus: start-up, pacing, refresh and recovery."""

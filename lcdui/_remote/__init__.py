"""Working an app from elsewhere: one model, and a shell, a phone and MQTT on top of it."""

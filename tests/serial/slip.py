"""LCDd 0.5.9 sends a controller's number, 00 or 01, where its own table has a data prefix."""


def mend_data_prefixes(model):
    """Give an emulated picanlcd the 12 that LCDd meant to send, and every other byte as it is."""
    receive, follows_prefix = model.receive, False

    def mended(byte):
        nonlocal follows_prefix
        is_prefix = not follows_prefix and byte in (0x00, 0x01, 0x11, 0x12)
        receive(0x12 if is_prefix and byte != 0x11 else byte)
        follows_prefix = is_prefix

    model.receive = mended

import re

import pytest

from lcdui import SpecError
from lcdui.hardware import parse_display, parse_input


@pytest.mark.parametrize(
    ("parse", "text", "advice"),
    [
        (parse_display, "20x4", "the kind comes first, as in pcf8574,size=20x4"),
        (parse_display, "size=20x4", "the kind comes first, as in pcf8574,size=20x4"),
        (parse_display, "pcf8574:size=20x4", "put a comma after pcf8574"),
        (parse_display, "pcf8574 size=20x4", "put a comma after pcf8574"),
        (parse_display, "pcf8574,20x4", "did you mean size=20x4?"),
        (parse_display, "pcf8574,cols=20,rows=4", "did you mean 'size'?"),
        (parse_input, "a=17,b=27", "the kind comes first, as in encoder,a=17"),
        (parse_input, "encoder,clk=17,dt=27", "did you mean 'a'?"),
        (parse_input, "encoder,a=17,b=27,sw=22", "did you mean 'button'?"),
        (parse_input, "encoder,rows=4", "choose from a, b, button"),
    ],
)
def test_a_spec_in_another_style_is_shown_the_way(parse, text, advice):
    with pytest.raises(SpecError, match=re.escape(advice)):
        parse(text)

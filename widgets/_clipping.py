LONGEST_LINE = 400  # Nobody waits for more to scroll by, and converting it would slow each step.
LONGEST_QUESTION = 2000  # It has pages.

"""Text that a spreadsheet, a browser or a terminal might take for something else."""

AWKWARD = [
    "=1+1",
    "+44 20",
    "@x",
    "-1+1",
    "<b>&amp;</b>",
    "bell\x07\x1b[2J",
    'a "b", c',
    "two\nlines",
    "_x0041_",
    "é😀",
    "{=A1}",
    "http://x",
]

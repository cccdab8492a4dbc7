"""Works members again with something changed, to see what another system would have got.

- `trial.py` is some members, worked one way, and `changes.py` turns one trial into another.
- `evidence.py` sets a trial beside the figures of theirs that it should explain.
- `known_mistakes.py` lists the changes that are tried on every file.
- `implied.py` works backwards, to the factor or the age that gives their figure.
"""

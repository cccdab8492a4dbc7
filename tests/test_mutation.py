"""The mutation run must plant the faults that it says it does, and leave prose alone."""

from scripts.mutation.mutants import mutants_of

SOURCE = '''
def owed(amounts: list[int] | None):
    """Adds what is owed."""
    note = "Owed: " + f"{1 + 1}"
    return sum(amount for amount in amounts if amount > 2)
'''


def test_each_mutant_does_what_its_words_say(tmp_path):
    file = tmp_path / "owed.py"
    file.write_text(SOURCE)
    answers = {}
    for position in range(len(mutants_of(str(file)))):
        mutant = mutants_of(str(file))[position]  # Compiling a mutant alters the tree that it shares with the others.
        module = {}
        exec(mutant.compiled(), module)
        answers[mutant.change.words.partition(" -> ")[2]] = module["owed"]([1, 2, 3, 4])
    assert answers == {
        "`max((amount for amount in amounts if amount > 2))`": 4,
        "`amount >= 2`": 2 + 3 + 4,
        "`amount <= 2`": 1 + 2,
        "`3` in `amount > 2`": 4,
    }

"""Lists the small faults that could be planted in a source file. A file with one such fault is a mutant."""

import ast
import copy
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from types import CodeType
from typing import Any, TypeVar

from scripts.mutation.targets import ROOT

Node = TypeVar("Node", bound=ast.AST)

# An ordering is tried with its boundary moved, and then reversed.
_OTHER_COMPARISONS: dict[type[ast.cmpop], list[type[ast.cmpop]]] = {
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
}
_OTHER_OPERATOR: dict[type[ast.AST], type[ast.AST]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.And: ast.Or,
    ast.Or: ast.And,
}
_OTHER_FUNCTION = {
    "sum": "max",
    "max": "min",
    "min": "max",
    "nansum": "nanmax",
    "maximum": "minimum",
    "minimum": "maximum",
    "any": "all",
    "all": "any",
    "greater": "lesser",
    "lesser": "greater",
    "earlier": "later",
    "later": "earlier",
    "any_of": "all_of",
    "all_of": "any_of",
}
# Parts of a node that hold types or the wording of an error, and so cannot change a figure.
_FIELDS_LEFT_ALONE = {"annotation", "returns", "decorator_list", "exc"}
# A change is shown on one line of a terminal, with room for both sides.
_LONGEST_QUOTATION = 90


@dataclass(frozen=True)
class Change:
    """A node to put in another's place, and the words that tell a reader what differs."""

    replacement: ast.AST
    words: str
    line: int | None = None  # It is given where only one item of a long node changes.


@dataclass(frozen=True)
class Mutant:
    """A source file with one change."""

    file: str
    tree: ast.Module
    node: ast.AST
    change: Change
    lines: range
    name: str  # It holds no line number, so a survivor is found again after its file has been edited.

    def __str__(self) -> str:
        return f"{self.file}:{self.change.line or self.lines.start}: {self.change.words}"

    def compiled(self) -> CodeType:
        """Compiles the changed file. This alters the tree that the file's mutants share, so call it after a fork."""
        tree = _Replacer(self.node, self.change.replacement).visit(self.tree)
        return compile(ast.fix_missing_locations(tree), str(ROOT / self.file), "exec", dont_inherit=True)


class _Replacer(ast.NodeTransformer):
    def __init__(self, old: ast.AST, new: ast.AST) -> None:
        self.old = old
        self.new = new

    def visit(self, node: ast.AST) -> Any:
        return ast.copy_location(self.new, node) if node is self.old else self.generic_visit(node)


def mutants_of(file: str) -> list[Mutant]:
    """Lists every mutant of a file, in the order of its text."""
    source = (ROOT / file).read_text(encoding="utf-8")
    source_lines = source.split("\n")
    tree = ast.parse(source)
    times_seen: Counter[str] = Counter()
    mutants = []
    for node, parent in _nodes_under(tree):
        for change in _changes(node, parent):
            name = f"{file}: {source_lines[node.lineno - 1].strip()}: {change.words}"
            times_seen[name] += 1
            lines = range(node.lineno, node.end_lineno + 1)
            mutants.append(Mutant(file, tree, node, change, lines, f"{name} #{times_seen[name]}"))
    return mutants


def _nodes_under(parent: ast.AST) -> Iterator[tuple[Any, ast.AST]]:
    """Yields each node that is not prose or a type, with its parent."""
    for field, value in ast.iter_fields(parent):
        if field in _FIELDS_LEFT_ALONE:
            continue
        for node in value if isinstance(value, list) else [value]:
            if isinstance(node, ast.AST) and not _is_text(node):
                yield node, parent
                yield from _nodes_under(node)


def _is_text(node: ast.AST) -> bool:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        return _is_text(node.left) or _is_text(node.right)
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def _changes(node: ast.AST, parent: ast.AST) -> Iterator[Change]:
    for replacement in _replacements(node):
        words = f"{_quoted(node)} -> {_quoted(replacement)}"
        if isinstance(node, ast.Constant):
            words += f" in {_quoted(parent)}"
        yield Change(replacement, words)
    if _can_be_removed(node):
        yield Change(ast.Pass(), f"removed {_quoted(node)}")
    if isinstance(node, ast.List | ast.Set | ast.Tuple) and _is_a_list_of_items(node, parent):
        for item in node.elts:
            others = [other for other in node.elts if other is not item]
            yield Change(_with(node, elts=others), f"removed the item {_quoted(item)}", item.lineno)
    if isinstance(node, ast.Dict):
        for place, value in enumerate(node.values):
            keys = node.keys[:place] + node.keys[place + 1 :]
            values = node.values[:place] + node.values[place + 1 :]
            words = f"removed the entry {_quoted(node.keys[place] or value)}"
            yield Change(_with(node, keys=keys, values=values), words, value.lineno)


def _replacements(node: ast.AST) -> Iterator[ast.AST]:
    """Yields what a slip of the hand or mind might have written instead."""
    match node:
        case ast.Compare(ops=comparisons):
            for place, comparison in enumerate(comparisons):
                for other in _OTHER_COMPARISONS[type(comparison)]:
                    yield _with(node, ops=[*comparisons[:place], other(), *comparisons[place + 1 :]])
        case ast.BinOp(op=operator) | ast.BoolOp(op=operator) if type(operator) in _OTHER_OPERATOR:
            yield _with(node, op=_OTHER_OPERATOR[type(operator)]())
        case ast.AugAssign(target=target, op=operator, value=value):
            yield ast.copy_location(ast.Assign(targets=[target], value=value), node)
            if type(operator) in _OTHER_OPERATOR:
                yield _with(node, op=_OTHER_OPERATOR[type(operator)]())
        case ast.UnaryOp(op=ast.Invert() | ast.Not() | ast.USub(), operand=operand):
            yield operand
        case ast.Constant(value=bool(truth)):
            yield ast.Constant(not truth)
        case ast.Constant(value=int(number) | float(number)):
            yield ast.Constant(number + 1)
        case ast.Call(func=ast.Name(id=name)) if name in _OTHER_FUNCTION:
            yield _with(node, func=_with(node.func, id=_OTHER_FUNCTION[name]))
        case ast.Call(func=ast.Attribute(attr=name)) if name in _OTHER_FUNCTION:
            yield _with(node, func=_with(node.func, attr=_OTHER_FUNCTION[name]))


def _can_be_removed(node: ast.AST) -> bool:
    """Says whether a statement could go unmissed. One that defines a name could not, so it would teach nothing."""
    match node:
        case ast.Expr(value=ast.Call() | ast.Yield() | ast.YieldFrom()) | ast.Assign(targets=[ast.Subscript()]):
            return True
        case ast.AugAssign() | ast.Continue() | ast.Break() | ast.If(orelse=[]):
            return True
    return False


def _is_a_list_of_items(node: ast.List | ast.Set | ast.Tuple, parent: ast.AST) -> bool:
    """Tells a list from a tuple that is only there to be unpacked, which fails at once if it is shortened."""
    if isinstance(getattr(node, "ctx", None), ast.Store):
        return False
    if not isinstance(node, ast.Tuple):
        return True
    if isinstance(parent, ast.Assign):
        return not isinstance(parent.targets[0], ast.Tuple)
    return not isinstance(parent, ast.Return | ast.Yield | ast.Subscript)


def _with(node: Node, **fields: object) -> Node:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _quoted(node: ast.AST) -> str:
    text = " ".join(ast.unparse(node).split())
    return f"`{text}`" if len(text) <= _LONGEST_QUOTATION else f"`{text[:_LONGEST_QUOTATION]}...`"

"""Parses a formula with Excel's precedence: `-2^2` is 4, and `2^3^2` is 64."""

from functools import lru_cache
from math import isinf

from xlsolver.formula.constants import NUM, Constant, Error
from xlsolver.formula.tokens import REFERENCE_KINDS, Token, bare, is_external, reference, tokenize
from xlsolver.formula.tree import ArrayLiteral, Call, Chain, External, Invocation, Literal, Name, Omitted, Tree, Unary

# Excel's own limits are 8,192 characters and 64 nested functions.
MAX_LENGTH = 100_000
MAX_NESTING = 100

_BINARY = {"=": 1, "<>": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_BINARY |= {" ": 8, ":": 9}  # intersection and range
_PERCENT, _SIGN = 6, 7
_TRUTHS = {"TRUE": True, "FALSE": False}


class ParseError(Exception):
    """The text is not a formula. Whoever knows the cell turns this into a message."""


@lru_cache(maxsize=4096)
def parse(text: str) -> Tree:
    """`text` has no leading `=`. Commas at the top level join references, as they do in a defined name."""
    if len(text) > MAX_LENGTH:
        raise ParseError(f"it is longer than {MAX_LENGTH:,} characters")
    parser = _Parser(text)
    tree = parser.union()
    if parser.token is not None:
        raise parser.unexpected()
    return tree


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = tokenize(text)
        self._depth = 0
        self._stacked = 0
        self.token: Token | None = None
        self._operator: str | None = None
        self._advance()

    def _advance(self) -> None:
        self.token = token = next(self._tokens, None)
        self._operator = token["operator"] if token else None

    def _take(self, operator: str) -> bool:
        if self._operator != operator:
            return False
        self._advance()
        return True

    def _expect(self, operator: str) -> None:
        if not self._take(operator):
            raise self.unexpected()

    def _stack_on(self, tree: Tree) -> None:
        """`1%%%` and `F()()()` deepen the tree without deepening the parser."""
        self._stacked += isinstance(tree, Invocation) or (isinstance(tree, Unary) and tree.operator == "%")
        if self._stacked > MAX_NESTING:
            raise ParseError(f"it nests more than {MAX_NESTING} levels deep")

    def unexpected(self) -> ParseError:
        if self.token is None:
            return ParseError("it ends too soon")
        return ParseError(f"{self.token[0].strip()[:20]!r} at character {self.token.end('space') + 1} is out of place")

    def union(self) -> Tree:
        first = self._expression(1)
        rest = []
        while self._take(","):
            rest.append((",", self._expression(1)))
        return Chain(first, rest) if rest else first

    def _expression(self, least: int) -> Tree:
        self._depth += 1
        if self._depth > 3 * MAX_NESTING + 1:  # a bracket counts 3, and the whole formula 1
            raise ParseError(f"it nests more than {MAX_NESTING} levels deep")
        depth = self._depth
        tree = self._operand()
        rest: list[tuple[str, Tree]] = []
        while self.token is not None:
            operator = " " if self._starts_intersection() else self._operator or ""
            if operator == "%" and least <= _PERCENT:
                self._advance()
                self._stack_on(tree)
                tree, rest = Unary("%", Chain(tree, rest) if rest else tree), []
            elif _BINARY.get(operator, 0) >= least:
                if operator != " ":
                    self._advance()
                rest.append((operator, self._expression(_BINARY[operator] + 1)))
            else:
                break
        self._depth = depth - 1
        return Chain(tree, rest) if rest else tree

    def _starts_intersection(self) -> bool:
        token = self.token
        assert token is not None
        starts_operand = token.lastgroup in REFERENCE_KINDS or token.lastgroup == "function" or self._operator == "("
        return starts_operand and bool(token["space"])

    def _operand(self) -> Tree:
        token, operator = self.token, self._operator
        if token is None or token.lastgroup in ("unknown", "spill") or operator not in (None, *"+-@({"):
            raise self.unexpected()
        self._advance()
        if operator is None:
            return self._suffixed(self._call(token) if token.lastgroup == "function" else _atom(token))
        if operator == "{":
            return self._array()
        if operator == "(":
            self._depth += 2
            inner = self.union()
            self._depth -= 2
            self._expect(")")
            # Brackets around a whole formula matter: they stop Excel rounding a near-zero difference to 0.
            return Chain(inner, []) if self._depth == 1 and self.token is None else self._suffixed(inner)
        operand = self._expression(_SIGN)
        return operand if operator == "+" else Unary("-", operand) if operator == "-" else Call("SINGLE", [operand])

    def _suffixed(self, tree: Tree) -> Tree:
        while self.token is not None and not self.token["space"]:
            if self.token.lastgroup == "spill":
                self._advance()
                return Call("ANCHORARRAY", [tree])
            if not isinstance(tree, Call | Invocation) or not self._take("("):
                break
            self._stack_on(tree)
            tree = Invocation(tree, self._arguments())
        return tree

    def _call(self, token: Token) -> Tree:
        args = self._arguments()
        if is_external(token):
            return External(token[0].strip() + ")")
        return Call(bare(token["function"]).upper(), args)

    def _arguments(self) -> list[Tree]:
        args: list[Tree] = []
        if self._take(")"):
            return args
        self._depth += 2
        while True:
            args.append(Omitted() if self._operator in (",", ")") else self._expression(1))
            if not self._take(","):
                self._expect(")")
                self._depth -= 2
                return args

    def _array(self) -> Tree:
        rows: list[list[Constant]] = [[self._element()]]
        while not self._take("}"):
            if self._take(";"):
                rows.append([])
            else:
                self._expect(",")
            rows[-1].append(self._element())
        if any(len(row) != len(rows[0]) for row in rows):
            raise ParseError("the rows of its array constant differ in length")
        return ArrayLiteral(rows)

    def _element(self) -> Constant:
        negative = self._take("-")
        if not negative:
            self._take("+")
        token = self.token
        atom = _atom(token) if token and token.lastgroup in ("number", "text", "error", "name") else None
        if not isinstance(atom, Literal) or (negative and not isinstance(atom.value, float)):
            raise self.unexpected()
        self._advance()
        return -atom.value if negative and isinstance(atom.value, float) else atom.value


def _atom(token: Token) -> Tree:
    kind = token.lastgroup
    if kind == "number":
        number = float(token["number"])
        return Literal(NUM if isinf(number) else number)
    if kind == "text":
        return Literal(token["text"][1:-1].replace('""', '"'))
    if kind == "error":
        return Literal(Error(token["error"]))
    tree = reference(token)
    if isinstance(tree, Name) and tree.sheet is None and tree.name.upper() in _TRUTHS:
        return Literal(_TRUTHS[tree.name.upper()])
    return tree

"""Every one-place change of a few kinds to a worked example, made by rule and not by choice."""

import ast
import copy
from dataclasses import dataclass
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
PLUMBING = {"send", "observe", "floats", "reply"}
"""These only read and write JSON."""

_OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.Pow: [ast.Mult],
}
_COMPARISONS = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.NotIn: [ast.In],
}
_RIVALS = {
    "min": ["max"],
    "max": ["min"],
    "sum": ["max", "mean"],
    "mean": ["sum", "max"],
    "all": ["any"],
    "ceil": ["int"],
    "log": ["log2"],
    "log2": ["log"],
    "sorted": ["list"],
}
_DROPPABLE = {"abs", "sqrt", "factorial", "iter"}
_CONFUSABLE = [
    {"epsilon", "epsilon_m", "epsilon_h", "p_min", "delta", "share"},
    {"u", "v", "c"},
    {"start", "end"},
    {"mu_minus", "mu_plus"},
    {"n", "m", "d", "k"},
    {"a", "b"},
    {"i", "j"},
    {"s", "L", "R"},
    {"alpha", "beta"},
    {"low", "high"},
    {"x0", "x1"},
    {"u0", "u1"},
    {"r0", "r1"},
    {"x_min", "t_min", "z_min"},
    {"sender_utility", "receiver_utility"},
    {"joint", "belief"},
    {"normals", "likelihoods"},
    {"gain", "reluctance"},
]


@dataclass(frozen=True)
class Mutant:
    example: str
    function: str
    change: str
    tree: ast.Module

    def load(self):
        namespace = {"__name__": "mutant"}
        exec(compile(ast.fix_missing_locations(self.tree), self.example, "exec"), namespace)
        return namespace


def original(example):
    tree = ast.parse((EXAMPLES / f"float_{example}.py").read_text())
    return Mutant(example, "", "none", tree)


def mutants(example):
    tree = original(example).tree
    for index, top in enumerate(tree.body):
        name = top.name if isinstance(top, ast.FunctionDef) else ast.unparse(top).partition(" ")[0]
        if name in PLUMBING or not (isinstance(top, ast.FunctionDef) or name == "TIE"):
            continue
        scope = {node.id for node in ast.walk(top) if isinstance(node, ast.Name)}
        for position, node in enumerate(ast.walk(top)):
            for new in _replacements(node, scope):
                change = f"line {node.lineno}:{node.col_offset} {_short(node)} -> {_short(new)}"
                body = [*tree.body[:index], _replaced(top, position, new), *tree.body[index + 1 :]]
                yield Mutant(example, name, change, ast.Module(body, []))


def _replacements(node, scope):
    match node:
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from map(ast.Constant, sorted({value + 1, value - 1, 2 * value} - {value}))
        case ast.Constant(value=float(value)) if value:
            factors = (0, *(10.0**k for k in range(2, 12)), 0.5) if value < 1e-6 else (2, 0.5)
            yield from (ast.Constant(value * factor) for factor in factors if value * factor <= 1)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            yield from (ast.BinOp(left, other(), right) for other in _OPERATORS[type(op)])
            yield from (left, right) if isinstance(op, ast.Add | ast.Mult) else (left,)
        case ast.AugAssign(target, op, value):
            yield from (ast.AugAssign(target, other(), value) for other in _OPERATORS[type(op)])
            yield ast.Pass()
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Compare(left, [op], others):
            yield from (ast.Compare(left, [x()], others) for x in _COMPARISONS.get(type(op), ()))
        case ast.BoolOp(values=values):
            yield from values
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.Call(func=ast.Name(id=name), args=args, keywords=keywords):
            yield from (ast.Call(_name(x), args, keywords) for x in _RIVALS.get(name, ()))
            if name in _DROPPABLE or (name in ("min", "max") and not keywords):
                yield from args
        case ast.Call(func=ast.Attribute(attr="norm") as norm, args=args):
            yield from (ast.Call(norm, [*args, ast.Constant(p)], []) for p in (1, float("inf")))
        case ast.Attribute(value, name, ast.Load()):
            yield from (ast.Attribute(value, x, ast.Load()) for x in _RIVALS.get(name, ()))
        case ast.Name(name, ast.Load()):
            group = next((group for group in _CONFUSABLE if name in group), set())
            yield from map(_name, sorted(group & scope - {name}))


def _name(name):
    return ast.Name(name, ast.Load())


def _replaced(top, position, new):
    top = copy.deepcopy(top)
    old = list(ast.walk(top))[position]

    class Swap(ast.NodeTransformer):
        def visit(self, node):
            return copy.deepcopy(new) if node is old else self.generic_visit(node)

    return Swap().visit(top)


def _short(node):
    text = ast.unparse(node)
    return text if len(text) < 50 else f"{text[:25]}...{text[-22:]}"

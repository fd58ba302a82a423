"""The operators that are mistaken for one another. The audit's mutants use the first table too."""

import ast

LIKELY: dict[type, list[type]] = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
}
#: With the cost of each.
FURTHER: dict[type, dict[type, float]] = {
    ast.Mult: {ast.MatMult: 1.2, ast.Pow: 2.8},
    ast.FloorDiv: {ast.Div: 1.2},
    ast.BitXor: {ast.Pow: 0},
    ast.Lt: {ast.GtE: 2.8},
    ast.LtE: {ast.GtE: 2.8},
    ast.Gt: {ast.LtE: 2.8},
    ast.GtE: {ast.LtE: 2.8},
}
SYMBOLS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.MatMult: "@",
    ast.Pow: "**",
    ast.FloorDiv: "//",
    ast.BitXor: "^",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.And: "and",
    ast.Or: "or",
}
DROPPABLE = (ast.Assign, ast.AugAssign, ast.Expr, ast.Return, ast.Break, ast.Continue, ast.Raise)

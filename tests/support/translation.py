"""Writing a Python expression of patterns in sclang, as a user would who ports it by hand."""

import ast

from support.expressions import Code

_SYMBOLS = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Mod: "%",
    ast.Pow: "**",
    ast.MatMult: "<>",
    ast.BitAnd: "bitAnd:",
    ast.BitOr: "bitOr:",
    ast.Lt: "<",
    ast.Gt: ">",
    ast.Eq: "==",
}
_TAKE_PAIRS = {"Pbind", "Pbindf", "Pbindef", "Pmono", "PmonoArtic", "PbindProxy", "set"}
_METHODS = {"not_": "not"}
_INFIX = {"then": "++", "eq": "|==|"}


def ported(python):
    return Code(python, _sclang(ast.parse(python, mode="eval").body))


def _all(nodes):
    return ", ".join(map(_sclang, nodes))


def _sclang(node):
    match node:
        case ast.Constant(value=str() as text):
            return f"'{text}'"
        case ast.Constant(value=value):
            return "nil" if value is None else repr(value).lower()
        case ast.Name(id=name):
            return name
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return f"[{_all(items)}]"
        case ast.Dict(keys=keys, values=values):
            pairs = [part for pair in zip(keys, values, strict=True) for part in pair]
            return f"Event.newFrom([{_all(pairs)}])"
        case ast.UnaryOp(operand=operand):
            return f"{_sclang(operand)}.neg"
        case ast.BinOp(left=a, op=op, right=b) | ast.Compare(left=a, ops=[op], comparators=[b]):
            return f"({_sclang(a)} {_SYMBOLS[type(op)]} {_sclang(b)})"
        case ast.Subscript(value=value, slice=index):
            return f"{_sclang(value)}[{_sclang(index)}]"
        case ast.Attribute(value=value, attr=name):
            return f"{_sclang(value)}.{_METHODS.get(name, name)}"
        case ast.Lambda(args=arguments, body=body):
            names = ", ".join(one.arg for one in arguments.args)
            return f"{{ {f'|{names}|' if names else ''} {_sclang(body)} }}"
        case ast.Call(func=ast.Name(id="Array"), args=[items]):
            return _sclang(items)
        case ast.Call(func=ast.Attribute(value=a, attr=name), args=[b]) if name in _INFIX:
            return f"({_sclang(a)} {_INFIX[name]} {_sclang(b)})"
        case ast.Call(func=function, args=arguments, keywords=keywords):
            name = _sclang(function)
            form = "'{}', {}" if name.rpartition(".")[2] in _TAKE_PAIRS else "{}: {}"
            named = [form.format(one.arg, _sclang(one.value)) for one in keywords]
            return f"{name}({', '.join([*map(_sclang, arguments), *named])})"
    raise NotImplementedError(ast.dump(node))

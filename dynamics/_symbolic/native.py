"""Machine code for a list of expressions, by way of LLVM."""

import struct
from collections.abc import Sequence
from functools import cache

import llvmlite.binding as llvm
import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Floats
from dynamics._kernel import call, kernel
from dynamics._symbolic.expression import FUNCTIONS, TIME, Node, in_order
from dynamics._symbolic.quotient import evaluable

_LARGEST_UNROLLED_POWER = 32
_LARGEST_OPTIMISED = 1500  # operations; beyond it, LLVM's optimising back end takes seconds
_ARITHMETIC = ("add", "sub", "mul", "div")
_LIBRARY = {name: name for name in (*FUNCTIONS, "pow", "atan2")} | {
    "abs": "llvm.fabs.f64",
    "sqrt": "llvm.sqrt.f64",
}
_DECLARATIONS = "\n".join(
    f"declare double @{name}({'double' if op in FUNCTIONS else 'double, double'}) nounwind memory(none)"
    for op, name in _LIBRARY.items()
)


def _constant(value: float) -> str:
    return f"0x{struct.pack('>d', value).hex()}"


class _Writer:
    """Writes LLVM's text form. It holds only numbers and fixed words: no name that a user typed."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def emit(self, instruction: str) -> str:
        name = f"%v{len(self.lines)}"
        self.lines.append(f"{name} = {instruction}")
        return name

    def element(self, array: str, index: int) -> str:
        return self.emit(f"getelementptr double, ptr %{array}, i64 {index}")

    def arithmetic(self, op: str, a: str, b: str) -> str:
        return self.emit(f"f{op} double {a}, {b}")

    def choose(self, test: str, a: str, b: str, then: str, otherwise: str) -> str:
        condition = self.emit(f"fcmp {test} double {a}, {b}")
        return self.emit(f"select i1 {condition}, double {then}, double {otherwise}")

    def library(self, op: str, *args: str) -> str:
        return self.emit(f"call double @{_LIBRARY[op]}({', '.join(f'double {a}' for a in args)})")

    def power(self, base: str, exponent: int) -> str:
        if exponent < 0:
            return self.arithmetic("div", "1.0", self.power(base, -exponent))
        if exponent < 2:
            return base if exponent else "1.0"
        half = self.power(base, exponent // 2)
        square = self.arithmetic("mul", half, half)
        return self.arithmetic("mul", square, base) if exponent % 2 else square

    def operation(self, node: Node, args: list[str]) -> str:
        match node.op:
            case "number":
                return _constant(node.value)
            case op if op in _ARITHMETIC:
                return self.arithmetic(op, *args)
            case "neg":
                return self.emit(f"fneg double {args[0]}")
            case "pow" if node.args[1].value in range(-_LARGEST_UNROLLED_POWER, _LARGEST_UNROLLED_POWER):
                return self.power(args[0], int(node.args[1].value))
            case "min" | "max":
                return self.choose("olt" if node.op == "min" else "ogt", args[0], args[1], args[0], args[1])
            case "less":
                return self.choose("olt", args[0], args[1], "1.0", "0.0")
            case "select":
                return self.choose("une", args[0], "0.0", args[1], args[2])
            case "limit":
                size, plain = self.library("abs", args[1]), self.arithmetic("div", args[0], args[1])
                return self.choose("ole", size, _constant(node.value), args[2], plain)
        return self.library(node.op, *args)


def _body(outputs: Sequence[Node], state: Sequence[Node], parameters: Sequence[Node]) -> list[str]:
    places = {node: ("state", i) for i, node in enumerate(state)}
    places |= {node: ("parameters", i) for i, node in enumerate(parameters)}
    writer = _Writer()
    names = {TIME: "%t"}
    outputs = evaluable(outputs)
    for node in in_order(outputs):
        if node in places:
            names[node] = writer.emit(f"load double, ptr {writer.element(*places[node])}")
        elif node is not TIME:
            names[node] = writer.operation(node, [names[arg] for arg in node.args])
    for i, node in enumerate(outputs):
        writer.lines.append(f"store double {names[node]}, ptr {writer.element('out', i)}")
    return writer.lines


@cache
def _target() -> llvm.Target:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple())


class Native:
    """Compiled `outputs`, as functions of time and of the symbols in `state` and `parameters`.

    Call it from Python, or pass `address` to a kernel for `call`. The code is freed with this object,
    so keep it alive while a kernel runs.
    """

    def __init__(self, outputs: Sequence[Node], state: Sequence[Node], parameters: Sequence[Node]) -> None:
        self.size = len(outputs)
        self._inputs = (len(state), len(parameters))
        body = _body(outputs, state, parameters)
        head = "define void @f(double %t, ptr %state, ptr %parameters, ptr %out) nounwind {"
        # A context of its own lets LLVM free the constants too, so that memory stays flat.
        self._context = llvm.create_context()
        module = llvm.parse_assembly("\n".join([_DECLARATIONS, head, *body, "ret void }"]), self._context)
        machine = _target().create_target_machine(opt=1 if len(body) < _LARGEST_OPTIMISED else 0, jit=True)
        self._engine = llvm.create_mcjit_compiler(module, machine)
        self._engine.finalize_object()
        self.address: int = self._engine.get_function_address("f")

    def __del__(self) -> None:
        if hasattr(self, "_engine"):
            self._engine.close()  # before the context that its module lives in

    def __call__(self, state: ArrayLike, parameters: ArrayLike, t: float = 0.0) -> Floats:
        """States of shape (..., n) give outputs of shape (..., size)."""
        states, values = np.array(state, float, order="C"), np.array(parameters, float)
        if (states.shape[-1], len(values)) != self._inputs:
            raise ValueError(f"expected a state and parameters of sizes {self._inputs}")
        out = np.empty((*states.shape[:-1], self.size))
        rows = out.size // self.size
        _evaluate(self.address, float(t), states.reshape(rows, -1), values, out.reshape(rows, -1))
        return out


@kernel
def _evaluate(address: int, t: float, states: Floats, parameters: Floats, out: Floats) -> None:
    for row in range(len(states)):
        call(address, t, states[row], parameters, out[row])

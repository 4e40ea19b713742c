"""Operations on 32 bytes at once, which Numba does not find by itself.

They are written as LLVM's portable vectors, so each processor gets its own instructions. None checks bounds.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 32
_BYTE = ir.IntType(8)
_BLOCK = ir.VectorType(_BYTE, LANES)


def _block_at(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _BLOCK.as_pointer())


def _in_every_lane(builder: Any, value: Any) -> Any:
    byte = value if value.type == _BYTE else builder.trunc(value, _BYTE)
    first = builder.insert_element(_BLOCK(ir.Undefined), byte, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


@intrinsic  # type: ignore[untyped-decorator]
def lanes_below(_: Any, array: Any, index: Any, amount: Any) -> Any:
    """Bit `i` is set where `array[index + i] < amount`, as unsigned bytes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = builder.load(_block_at(context, builder, array, *arguments[:2]), align=1)
        short = builder.icmp_unsigned("<", block, _in_every_lane(builder, arguments[2]))
        return builder.zext(builder.bitcast(short, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(array, types.int64, types.uint8), generate


@intrinsic  # type: ignore[untyped-decorator]
def subtract_in_lanes(_: Any, array: Any, index: Any, amount: Any, begin: Any, end: Any) -> Any:
    """`array[index + i] -= amount` for each lane with `begin <= i < end`. Both are from -128 to 127."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        amounts, begins, ends = (_in_every_lane(builder, value) for value in arguments[2:])
        lane = _BLOCK(list(range(LANES)))
        inside = builder.and_(builder.icmp_signed(">=", lane, begins), builder.icmp_signed("<", lane, ends))
        address = _block_at(context, builder, array, *arguments[:2])
        taken = builder.select(inside, amounts, _BLOCK(None))
        builder.store(builder.sub(builder.load(address, align=1), taken), address, align=1)

    return types.void(array, types.int64, types.uint8, types.int64, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def copy_lanes(_: Any, target: Any, source: Any, index: Any) -> Any:
    """`target[index : index + 32] = source[index : index + 32]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = builder.load(_block_at(context, builder, source, arguments[1], arguments[2]), align=1)
        builder.store(block, _block_at(context, builder, target, arguments[0], arguments[2]), align=1)

    return types.void(target, source, types.int64), generate

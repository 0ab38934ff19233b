"""What `by_reference` means to numba: a pointer to a record, whose fields are read on demand."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, models, register_model


class Pointer(types.Type):
    def __init__(self, record: Any) -> None:
        self.record, self.fields, self.types = record, record.fields, record.types
        super().__init__(f"pointer to {record}")

    @property
    def key(self) -> Any:
        return self.record


def pointed(kind: Any) -> Any:
    return Pointer(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(Pointer)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Pointer) -> None:
        super().__init__(manager, kind, manager.lookup(kind.record).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Pointer

    def generic_resolve(self, kind: Pointer, name: str) -> Any:
        return pointed(kind.types[kind.fields.index(name)]) if name in kind.fields else None


@lower_getattr_generic(Pointer)
def _read_field(context: Any, builder: Any, kind: Pointer, pointer: Any, name: str) -> Any:
    place = kind.fields.index(name)
    field = cgutils.gep_inbounds(builder, pointer, 0, place)
    is_record = isinstance(kind.types[place], types.BaseNamedTuple)
    return field if is_record else _load(builder, field, context.get_value_type(kind.types[place]))


def _load(builder: Any, pointer: Any, kind: Any) -> Any:
    """Part by part, and marked as unchanging, so that unused parts go and others leave loops."""
    if not isinstance(kind, ir.Aggregate):
        value = builder.load(pointer)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    whole = ir.Constant(kind, ir.Undefined)
    for place, part in enumerate(kind.elements):
        field = cgutils.gep_inbounds(builder, pointer, 0, place)
        whole = builder.insert_value(whole, _load(builder, field, part), place)
    return whole


@intrinsic
def pointer_to(_: Any, record: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        copy = cgutils.alloca_once_value(builder, values[0])
        # An empty instruction hides where the pointer leads, so no read is moved before the copy.
        return builder.asm(
            ir.FunctionType(copy.type, [copy.type]), "", "=r,0,~{memory}", [copy], True
        )

    return Pointer(record)(record), emit

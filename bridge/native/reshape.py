"""The strides of a reshaped array, in LLVM IR.

numba leaves them to a C function of its own, which it needs even for `array.max()`.
"""

import re

_DECLARATION = re.compile(r"^declare .* @numba_attempt_nocopy_reshape\(.*", re.M)
_DEFINITION = """
define i32 @numba_attempt_nocopy_reshape(i64 %axes, ptr %shape, ptr %strides, i64 %new_axes,
    ptr %new_shape, ptr %new_strides, i64 %item_size, i32 %is_fortran) {
entry:
  %has_order = icmp sgt i64 %axes, 1
  br i1 %has_order, label %check_order, label %next_axis
check_order:
  %last_axis = sub i64 %axes, 1
  %last_at = getelementptr i64, ptr %strides, i64 %last_axis
  %last = load i64, ptr %last_at
  %first = load i64, ptr %strides
  %is_by_rows = icmp sge i64 %first, %last
  br i1 %is_by_rows, label %next_axis, label %needs_copy
next_axis:
  %left = phi i64 [%new_axes, %entry], [%new_axes, %check_order], [%axis, %set]
  %stride = phi i64 [%item_size, %entry], [%item_size, %check_order], [%wider, %set]
  %is_done = icmp eq i64 %left, 0
  br i1 %is_done, label %done, label %set
set:
  %axis = sub i64 %left, 1
  %stride_at = getelementptr i64, ptr %new_strides, i64 %axis
  store i64 %stride, ptr %stride_at
  %length_at = getelementptr i64, ptr %new_shape, i64 %axis
  %length = load i64, ptr %length_at
  %wider = mul i64 %stride, %length
  br label %next_axis
done:
  ret i32 1
needs_copy:
  ret i32 0
}"""


def with_reshape(ir: str) -> str:
    return _DECLARATION.sub(_DEFINITION, ir)

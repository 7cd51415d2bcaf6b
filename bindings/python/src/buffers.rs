//! NumPy's arrays as Rust's slices.
//!
//! As in NumPy itself, nothing stops another Python thread from using an array while it is being
//! filled. Such a program gets a mixture of old and new numbers.

#![allow(unsafe_code, reason = "NumPy's C API is the only way to allocate as fast as NumPy does")]

use std::ffi::c_int;
use std::ptr::null_mut;

use bytemuck::Pod;
use numpy::npyffi::{self, NPY_ARRAY_ALIGNED, NPY_ARRAY_WRITEABLE, NpyTypes, npy_intp};
use numpy::{PY_ARRAY_API, PyArrayDescr, PyArrayDescrMethods, PyUntypedArray};
use numpy::{PyUntypedArrayMethods, dtype};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::errors::{Outcome, invalid};

pub type Numbers<'py> = Bound<'py, PyUntypedArray>;

/// A cache line. JAX also takes an array without a copy only if it starts on one.
const ALIGNMENT: usize = 64;

/// An array in C order, with its own uninitialised memory if `data` is null.
///
/// # Safety
///
/// Any other `data` must have room for the array for as long as the array lives.
unsafe fn new_array<'py>(
    dtype: Bound<'py, PyArrayDescr>,
    shape: &[usize],
    data: *mut u8,
) -> PyResult<Numbers<'py>> {
    let py = dtype.py();
    let flags = if data.is_null() { 0 } else { NPY_ARRAY_WRITEABLE };
    // SAFETY: NumPy only reads the shape, which it checks, and it takes over the dtype's reference.
    // It returns a new reference to an array, or null with an exception.
    unsafe {
        let array = PY_ARRAY_API.PyArray_NewFromDescr(
            py,
            npyffi::get_type_object(py, NpyTypes::PyArray_Type),
            dtype.into_dtype_ptr(),
            shape.len() as c_int,
            shape.as_ptr().cast::<npy_intp>().cast_mut(),
            null_mut(),
            data.cast(),
            flags,
            null_mut(),
        );
        Ok(Bound::from_owned_ptr_or_err(py, array)?.cast_into_unchecked())
    }
}

fn data(array: &Numbers<'_>) -> *mut u8 {
    // SAFETY: the pointer is to a live array.
    unsafe { (*array.as_array_ptr()).fields.data.cast() }
}

/// An uninitialised array of numbers that starts on a cache line. It is a view of slightly more
/// bytes, so NumPy allocates and frees the memory, and asks for huge pages as it does for its own.
pub fn allocate<'py>(shape: &[usize], kind: Bound<'py, PyArrayDescr>) -> PyResult<Numbers<'py>> {
    let py = kind.py();
    let bytes = shape.iter().try_fold(kind.itemsize(), |bytes, &length| bytes.checked_mul(length));
    let Some(bytes) = bytes.filter(|&bytes| bytes < isize::MAX as usize - ALIGNMENT) else {
        // NumPy refuses such a shape, with the exception that its users know.
        // SAFETY: the data is null.
        return unsafe { new_array(kind, shape, null_mut()) };
    };
    // SAFETY: the data is null.
    let owner = match unsafe { new_array(dtype::<u8>(py), &[bytes + ALIGNMENT], null_mut()) } {
        Err(error) if error.is_instance_of::<PyMemoryError>(py) => {
            return Err(PyMemoryError::new_err(format!(
                "cannot allocate {bytes} bytes for an array of shape {shape:?} and type {kind}"
            )));
        }
        owner => owner?,
    };
    let start = data(&owner).map_addr(|address| address.next_multiple_of(ALIGNMENT));
    // SAFETY: `bytes` bytes from `start` lie within the owner, which the view then keeps alive.
    // Setting the base takes over the owner's reference.
    unsafe {
        let view = new_array(kind, shape, start)?;
        if PY_ARRAY_API.PyArray_SetBaseObject(py, view.as_array_ptr(), owner.into_ptr()) < 0 {
            return Err(PyErr::fetch(py));
        }
        Ok(view)
    }
}

/// `numpy.empty`, but aligned.
#[pyfunction]
pub fn empty<'py>(shape: Vec<usize>, kind: Bound<'py, PyArrayDescr>) -> Outcome<Numbers<'py>> {
    if kind.has_object() {
        return Err(invalid("an array of objects cannot be left uninitialised"));
    }
    Ok(allocate(&shape, kind)?)
}

/// The memory of a contiguous array that has these flags, as a pointer to any plain numbers.
fn memory<T: Pod>(array: &Numbers<'_>, flags: c_int) -> Outcome<*mut [T]> {
    let (kind, start) = (array.dtype(), data(array).cast::<T>());
    let bytes = array.len() * kind.itemsize();
    if bytes == 0 {
        return Ok(std::ptr::slice_from_raw_parts_mut(std::ptr::dangling_mut(), 0));
    }
    // SAFETY: the pointer is to a live array.
    let found = unsafe { (*array.as_array_ptr()).fields.flags };
    let whole = start.is_aligned() && bytes.is_multiple_of(size_of::<T>());
    if found & flags != flags || !array.is_c_contiguous() || kind.has_object() || !whole {
        return Err(invalid(
            "the array must be C-contiguous, aligned, and writable if it is filled",
        ));
    }
    Ok(std::ptr::slice_from_raw_parts_mut(start, bytes / size_of::<T>()))
}

/// The contents of an array.
pub fn contents<'a, T: Pod>(array: &'a Numbers<'_>) -> Outcome<&'a [T]> {
    // SAFETY: the memory is checked, any bits are a `T`, and the borrow keeps the array alive.
    Ok(unsafe { &*memory(array, NPY_ARRAY_ALIGNED)? })
}

/// The same, to write to. The Python side never passes one array as both input and output.
pub fn contents_mut<'a, T: Pod>(array: &'a mut Numbers<'_>) -> Outcome<&'a mut [T]> {
    // SAFETY: as in `contents`, and the array is writable.
    Ok(unsafe { &mut *memory(array, NPY_ARRAY_ALIGNED | NPY_ARRAY_WRITEABLE)? })
}

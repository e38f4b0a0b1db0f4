//! The part of `clingo.h` that we use, under its names.
#![allow(non_camel_case_types, non_upper_case_globals)]

use std::ffi::{c_char, c_int, c_uint, c_void};

pub type clingo_symbol_t = u64;

macro_rules! opaque {
    ($($name:ident),*) => {$(
        #[repr(C)]
        pub struct $name([u8; 0]);
    )*};
}

opaque!(
    clingo_assignment_t,
    clingo_backend_t,
    clingo_configuration_t,
    clingo_control_t,
    clingo_location_t,
    clingo_model_t
);
opaque!(
    clingo_propagate_control_t,
    clingo_propagate_init_t,
    clingo_solve_control_t,
    clingo_solve_handle_t,
    clingo_statistics_t,
    clingo_symbolic_atoms_t
);

pub const clingo_clause_type_learnt: c_int = 0;
pub const clingo_error_runtime: c_int = 1;
pub const clingo_external_type_release: c_int = 3;
pub const clingo_heuristic_type_init: c_int = 3;
pub const clingo_model_type_stable_model: c_int = 0;
pub const clingo_propagator_check_mode_both: c_int = 3;
pub const clingo_show_type_atoms: c_uint = 4;
pub const clingo_solve_event_type_model: c_uint = 0;
pub const clingo_solve_result_exhausted: c_uint = 4;
pub const clingo_solve_result_interrupted: c_uint = 8;
pub const clingo_symbol_type_function: c_int = 5;
pub const clingo_symbol_type_infimum: c_int = 0;
pub const clingo_symbol_type_number: c_int = 1;
pub const clingo_symbol_type_string: c_int = 4;
pub const clingo_truth_value_false: c_int = 2;
pub const clingo_truth_value_free: c_int = 0;
pub const clingo_truth_value_true: c_int = 1;
pub const clingo_warning_runtime_error: c_int = 1;

pub type clingo_logger_t = Option<unsafe extern "C" fn(c_int, *const c_char, *mut c_void)>;
pub type clingo_symbol_callback_t = Option<unsafe extern "C" fn(*const clingo_symbol_t, usize, *mut c_void) -> bool>;
pub type clingo_ground_callback_t = Option<
    unsafe extern "C" fn(
        *const clingo_location_t,
        *const c_char,
        *const clingo_symbol_t,
        usize,
        *mut c_void,
        clingo_symbol_callback_t,
        *mut c_void,
    ) -> bool,
>;
pub type clingo_solve_event_callback_t =
    Option<unsafe extern "C" fn(c_uint, *mut c_void, *mut c_void, *mut bool) -> bool>;

#[repr(C)]
pub struct clingo_weighted_literal {
    pub literal: i32,
    pub weight: i32,
}

#[repr(C)]
pub struct clingo_part {
    pub name: *const c_char,
    pub params: *const clingo_symbol_t,
    pub size: usize,
}

#[repr(C)]
pub struct clingo_script {
    pub execute: Option<unsafe extern "C" fn(*const clingo_location_t, *const c_char, *mut c_void) -> bool>,
    pub call: Option<
        unsafe extern "C" fn(
            *const clingo_location_t,
            *const c_char,
            *const clingo_symbol_t,
            usize,
            clingo_symbol_callback_t,
            *mut c_void,
            *mut c_void,
        ) -> bool,
    >,
    pub callable: Option<unsafe extern "C" fn(*const c_char, *mut bool, *mut c_void) -> bool>,
    pub main: Option<unsafe extern "C" fn(*mut clingo_control_t, *mut c_void) -> bool>,
    pub free: Option<unsafe extern "C" fn(*mut c_void)>,
    pub version: *const c_char,
}

#[repr(C)]
pub struct clingo_propagator {
    pub init: Option<unsafe extern "C" fn(*mut clingo_propagate_init_t, *mut c_void) -> bool>,
    pub propagate:
        Option<unsafe extern "C" fn(*mut clingo_propagate_control_t, *const i32, usize, *mut c_void) -> bool>,
    pub undo: Option<unsafe extern "C" fn(*const clingo_propagate_control_t, *const i32, usize, *mut c_void)>,
    pub check: Option<unsafe extern "C" fn(*mut clingo_propagate_control_t, *mut c_void) -> bool>,
    pub decide: Option<unsafe extern "C" fn(u32, *const clingo_assignment_t, i32, *mut c_void, *mut i32) -> bool>,
}

#[repr(C)]
pub struct clingo_ground_program_observer {
    pub init_program: Option<unsafe extern "C" fn(bool, *mut c_void) -> bool>,
    pub begin_step: Option<unsafe extern "C" fn(*mut c_void) -> bool>,
    pub end_step: Option<unsafe extern "C" fn(*mut c_void) -> bool>,
    pub rule: Option<unsafe extern "C" fn(bool, *const u32, usize, *const i32, usize, *mut c_void) -> bool>,
    pub weight_rule: Option<
        unsafe extern "C" fn(bool, *const u32, usize, i32, *const clingo_weighted_literal, usize, *mut c_void) -> bool,
    >,
    pub minimize: Option<unsafe extern "C" fn(i32, *const clingo_weighted_literal, usize, *mut c_void) -> bool>,
    pub project: Option<unsafe extern "C" fn(*const u32, usize, *mut c_void) -> bool>,
    pub output_atom: Option<unsafe extern "C" fn(clingo_symbol_t, u32, *mut c_void) -> bool>,
    pub output_term: Option<unsafe extern "C" fn(clingo_symbol_t, *const i32, usize, *mut c_void) -> bool>,
    pub external: Option<unsafe extern "C" fn(u32, c_int, *mut c_void) -> bool>,
    pub assume: Option<unsafe extern "C" fn(*const i32, usize, *mut c_void) -> bool>,
    pub heuristic: Option<unsafe extern "C" fn(u32, c_int, c_int, c_uint, *const i32, usize, *mut c_void) -> bool>,
    pub acyc_edge: Option<unsafe extern "C" fn(c_int, c_int, *const i32, usize, *mut c_void) -> bool>,
    pub theory_term_number: Option<unsafe extern "C" fn(u32, c_int, *mut c_void) -> bool>,
    pub theory_term_string: Option<unsafe extern "C" fn(u32, *const c_char, *mut c_void) -> bool>,
    pub theory_term_compound: Option<unsafe extern "C" fn(u32, c_int, *const u32, usize, *mut c_void) -> bool>,
    pub theory_element: Option<unsafe extern "C" fn(u32, *const u32, usize, *const i32, usize, *mut c_void) -> bool>,
    pub theory_atom: Option<unsafe extern "C" fn(u32, u32, *const u32, usize, *mut c_void) -> bool>,
    pub theory_atom_with_guard:
        Option<unsafe extern "C" fn(u32, u32, *const u32, usize, u32, u32, *mut c_void) -> bool>,
}

unsafe extern "C" {
    pub fn clingo_assignment_decision_level(assignment: *const clingo_assignment_t) -> u32;
    pub fn clingo_assignment_is_total(assignment: *const clingo_assignment_t) -> bool;
    pub fn clingo_assignment_size(assignment: *const clingo_assignment_t) -> usize;
    pub fn clingo_assignment_truth_value(
        assignment: *const clingo_assignment_t,
        literal: i32,
        value: *mut c_int,
    ) -> bool;
    pub fn clingo_backend_add_atom(
        backend: *mut clingo_backend_t,
        symbol: *mut clingo_symbol_t,
        atom: *mut u32,
    ) -> bool;
    pub fn clingo_backend_begin(backend: *mut clingo_backend_t) -> bool;
    pub fn clingo_backend_end(backend: *mut clingo_backend_t) -> bool;
    pub fn clingo_backend_external(backend: *mut clingo_backend_t, atom: u32, kind: c_int) -> bool;
    pub fn clingo_backend_heuristic(
        backend: *mut clingo_backend_t,
        atom: u32,
        kind: c_int,
        bias: c_int,
        priority: c_uint,
        condition: *const i32,
        size: usize,
    ) -> bool;
    pub fn clingo_backend_project(backend: *mut clingo_backend_t, atoms: *const u32, size: usize) -> bool;
    pub fn clingo_backend_minimize(
        backend: *mut clingo_backend_t,
        priority: i32,
        literals: *const clingo_weighted_literal,
        size: usize,
    ) -> bool;
    pub fn clingo_backend_rule(
        backend: *mut clingo_backend_t,
        choice: bool,
        head: *const u32,
        head_size: usize,
        body: *const i32,
        body_size: usize,
    ) -> bool;
    pub fn clingo_backend_weight_rule(
        backend: *mut clingo_backend_t,
        choice: bool,
        head: *const u32,
        head_size: usize,
        lower_bound: i32,
        body: *const clingo_weighted_literal,
        body_size: usize,
    ) -> bool;
    pub fn clingo_configuration_map_at(
        configuration: *const clingo_configuration_t,
        key: u32,
        name: *const c_char,
        subkey: *mut u32,
    ) -> bool;
    pub fn clingo_configuration_root(configuration: *const clingo_configuration_t, key: *mut u32) -> bool;
    pub fn clingo_configuration_value_set(
        configuration: *mut clingo_configuration_t,
        key: u32,
        value: *const c_char,
    ) -> bool;
    pub fn clingo_configuration_value_get(
        configuration: *const clingo_configuration_t,
        key: u32,
        value: *mut c_char,
        size: usize,
    ) -> bool;
    pub fn clingo_configuration_value_get_size(
        configuration: *const clingo_configuration_t,
        key: u32,
        size: *mut usize,
    ) -> bool;
    pub fn clingo_control_add(
        control: *mut clingo_control_t,
        name: *const c_char,
        parameters: *const *const c_char,
        parameters_size: usize,
        program: *const c_char,
    ) -> bool;
    pub fn clingo_control_assign_external(control: *mut clingo_control_t, literal: i32, value: c_int) -> bool;
    pub fn clingo_control_backend(control: *mut clingo_control_t, backend: *mut *mut clingo_backend_t) -> bool;
    pub fn clingo_control_configuration(
        control: *mut clingo_control_t,
        configuration: *mut *mut clingo_configuration_t,
    ) -> bool;
    pub fn clingo_control_free(control: *mut clingo_control_t);
    pub fn clingo_control_get_const(
        control: *const clingo_control_t,
        name: *const c_char,
        symbol: *mut clingo_symbol_t,
    ) -> bool;
    pub fn clingo_control_ground(
        control: *mut clingo_control_t,
        parts: *const clingo_part,
        parts_size: usize,
        ground_callback: clingo_ground_callback_t,
        ground_callback_data: *mut c_void,
    ) -> bool;
    pub fn clingo_control_interrupt(control: *mut clingo_control_t);
    pub fn clingo_control_new(
        arguments: *const *const c_char,
        arguments_size: usize,
        logger: clingo_logger_t,
        logger_data: *mut c_void,
        message_limit: c_uint,
        control: *mut *mut clingo_control_t,
    ) -> bool;
    pub fn clingo_control_register_observer(
        control: *mut clingo_control_t,
        observer: *const clingo_ground_program_observer,
        replace: bool,
        data: *mut c_void,
    ) -> bool;
    pub fn clingo_control_register_propagator(
        control: *mut clingo_control_t,
        propagator: *const clingo_propagator,
        data: *mut c_void,
        sequential: bool,
    ) -> bool;
    pub fn clingo_control_set_enable_cleanup(control: *mut clingo_control_t, enable: bool) -> bool;
    pub fn clingo_control_solve(
        control: *mut clingo_control_t,
        mode: c_uint,
        assumptions: *const i32,
        assumptions_size: usize,
        notify: clingo_solve_event_callback_t,
        data: *mut c_void,
        handle: *mut *mut clingo_solve_handle_t,
    ) -> bool;
    pub fn clingo_control_statistics(
        control: *const clingo_control_t,
        statistics: *mut *const clingo_statistics_t,
    ) -> bool;
    pub fn clingo_control_symbolic_atoms(
        control: *const clingo_control_t,
        atoms: *mut *const clingo_symbolic_atoms_t,
    ) -> bool;
    pub fn clingo_error_message() -> *const c_char;
    pub fn clingo_model_context(model: *const clingo_model_t, control: *mut *mut clingo_solve_control_t) -> bool;
    pub fn clingo_model_cost(model: *const clingo_model_t, costs: *mut i64, size: usize) -> bool;
    pub fn clingo_model_cost_size(model: *const clingo_model_t, size: *mut usize) -> bool;
    pub fn clingo_model_is_true(model: *const clingo_model_t, literal: i32, result: *mut bool) -> bool;
    pub fn clingo_model_optimality_proven(model: *const clingo_model_t, proven: *mut bool) -> bool;
    pub fn clingo_model_symbols(
        model: *const clingo_model_t,
        show: c_uint,
        symbols: *mut clingo_symbol_t,
        size: usize,
    ) -> bool;
    pub fn clingo_model_symbols_size(model: *const clingo_model_t, show: c_uint, size: *mut usize) -> bool;
    pub fn clingo_model_type(model: *const clingo_model_t, kind: *mut c_int) -> bool;
    pub fn clingo_propagate_control_add_clause(
        control: *mut clingo_propagate_control_t,
        clause: *const i32,
        size: usize,
        kind: c_int,
        result: *mut bool,
    ) -> bool;
    pub fn clingo_propagate_control_assignment(
        control: *const clingo_propagate_control_t,
    ) -> *const clingo_assignment_t;
    pub fn clingo_propagate_control_propagate(control: *mut clingo_propagate_control_t, result: *mut bool) -> bool;
    pub fn clingo_propagate_control_thread_id(control: *const clingo_propagate_control_t) -> u32;
    pub fn clingo_propagate_init_add_watch(init: *mut clingo_propagate_init_t, solver_literal: i32) -> bool;
    pub fn clingo_propagate_init_assignment(init: *const clingo_propagate_init_t) -> *const clingo_assignment_t;
    pub fn clingo_propagate_init_freeze_literal(init: *mut clingo_propagate_init_t, solver_literal: i32) -> bool;
    pub fn clingo_propagate_init_number_of_threads(init: *const clingo_propagate_init_t) -> c_int;
    pub fn clingo_propagate_init_set_check_mode(init: *mut clingo_propagate_init_t, mode: c_int);
    pub fn clingo_propagate_init_solver_literal(
        init: *const clingo_propagate_init_t,
        aspif_literal: i32,
        solver_literal: *mut i32,
    ) -> bool;
    pub fn clingo_register_script(name: *const c_char, script: *const clingo_script, data: *mut c_void) -> bool;
    pub fn clingo_set_error(code: c_int, message: *const c_char);
    pub fn clingo_signature_create(name: *const c_char, arity: u32, positive: bool, signature: *mut u64) -> bool;
    pub fn clingo_solve_control_add_clause(
        control: *mut clingo_solve_control_t,
        clause: *const i32,
        size: usize,
    ) -> bool;
    pub fn clingo_solve_handle_close(handle: *mut clingo_solve_handle_t) -> bool;
    pub fn clingo_solve_handle_core(
        handle: *mut clingo_solve_handle_t,
        core: *mut *const i32,
        size: *mut usize,
    ) -> bool;
    pub fn clingo_solve_handle_get(handle: *mut clingo_solve_handle_t, result: *mut c_uint) -> bool;
    pub fn clingo_statistics_map_at(
        statistics: *const clingo_statistics_t,
        key: u64,
        name: *const c_char,
        subkey: *mut u64,
    ) -> bool;
    pub fn clingo_statistics_root(statistics: *const clingo_statistics_t, key: *mut u64) -> bool;
    pub fn clingo_statistics_value_get(statistics: *const clingo_statistics_t, key: u64, value: *mut f64) -> bool;
    pub fn clingo_symbol_arguments(
        symbol: clingo_symbol_t,
        arguments: *mut *const clingo_symbol_t,
        arguments_size: *mut usize,
    ) -> bool;
    pub fn clingo_symbol_create_function(
        name: *const c_char,
        arguments: *const clingo_symbol_t,
        arguments_size: usize,
        positive: bool,
        symbol: *mut clingo_symbol_t,
    ) -> bool;
    pub fn clingo_symbol_create_infimum(symbol: *mut clingo_symbol_t);
    pub fn clingo_symbol_create_number(number: c_int, symbol: *mut clingo_symbol_t);
    pub fn clingo_symbol_create_string(string: *const c_char, symbol: *mut clingo_symbol_t) -> bool;
    pub fn clingo_symbol_create_supremum(symbol: *mut clingo_symbol_t);
    pub fn clingo_symbol_is_less_than(a: clingo_symbol_t, b: clingo_symbol_t) -> bool;
    pub fn clingo_symbol_is_negative(symbol: clingo_symbol_t, negative: *mut bool) -> bool;
    pub fn clingo_symbol_name(symbol: clingo_symbol_t, name: *mut *const c_char) -> bool;
    pub fn clingo_symbol_number(symbol: clingo_symbol_t, number: *mut c_int) -> bool;
    pub fn clingo_symbol_string(symbol: clingo_symbol_t, string: *mut *const c_char) -> bool;
    pub fn clingo_symbol_type(symbol: clingo_symbol_t) -> c_int;
    pub fn clingo_symbolic_atoms_begin(
        atoms: *const clingo_symbolic_atoms_t,
        signature: *const u64,
        iterator: *mut u64,
    ) -> bool;
    pub fn clingo_symbolic_atoms_find(
        atoms: *const clingo_symbolic_atoms_t,
        symbol: clingo_symbol_t,
        iterator: *mut u64,
    ) -> bool;
    pub fn clingo_symbolic_atoms_is_external(
        atoms: *const clingo_symbolic_atoms_t,
        iterator: u64,
        external: *mut bool,
    ) -> bool;
    pub fn clingo_symbolic_atoms_is_fact(atoms: *const clingo_symbolic_atoms_t, iterator: u64, fact: *mut bool)
    -> bool;
    pub fn clingo_symbolic_atoms_is_valid(
        atoms: *const clingo_symbolic_atoms_t,
        iterator: u64,
        valid: *mut bool,
    ) -> bool;
    pub fn clingo_symbolic_atoms_literal(
        atoms: *const clingo_symbolic_atoms_t,
        iterator: u64,
        literal: *mut i32,
    ) -> bool;
    pub fn clingo_symbolic_atoms_next(atoms: *const clingo_symbolic_atoms_t, iterator: u64, next: *mut u64) -> bool;
    pub fn clingo_symbolic_atoms_symbol(
        atoms: *const clingo_symbolic_atoms_t,
        iterator: u64,
        symbol: *mut clingo_symbol_t,
    ) -> bool;
    pub fn clingo_version(major: *mut c_int, minor: *mut c_int, revision: *mut c_int);
}

//! `owlingo serve`: a playground in the browser.
//!
//! The [`server`] never interprets what is submitted. Its [`supervisor`] hands each [`request`] to a [`worker`]
//! process, which runs the ordinary command on the submitted files alone, under [`confinement`].
//! The workers of `configure` live on between requests, as [`sessions`].

mod confinement;
mod examples;
mod guard;
mod messages;
mod options;
mod request;
mod routes;
mod server;
mod sessions;
mod supervisor;
mod worker;

pub(super) use options::{ServeCommand, WorkerCommand};

pub(super) use server::serve;
pub(super) use supervisor::LAUNCHER;
pub(super) use worker::work;

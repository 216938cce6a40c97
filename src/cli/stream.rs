//! Passes the lines of standard input through a command.

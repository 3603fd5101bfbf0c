//! Both engines against each other and against evaluation.

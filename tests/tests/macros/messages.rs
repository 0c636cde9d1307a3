//! The compiler's messages for common mistakes.

#[test]
fn mistakes_get_messages_that_say_what_to_write() {
    trybuild::TestCases::new().compile_fail("tests/macros/ui/*.rs");
}

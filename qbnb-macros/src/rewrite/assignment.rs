//! Assignments, plain and compound.

use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, ExprBinary, Member};

use super::convert::lift_from;
use super::rewriter::Rewriter;
use crate::paths::{any_name, as_name, bare, support};

impl Rewriter {
    pub fn assignment(&mut self, expr: &mut Expr) {
        let Expr::Assign(assignment) = expr else {
            return;
        };
        let places = self.scope.places_in(&assignment.left);
        let value = self.expression(&mut assignment.right);
        self.scope.receive_all(&places, &value);
        let target = self.expression(&mut assignment.left);
        // In `(a, b) = (0.0, 1.0)` the whole right side is lifted if either name is traced.
        self.scope.receive_all(&places, &target);
        if target.is_plain() {
            return;
        }
        if let Expr::Field(field) = &*assignment.left
            && matches!(field.member, Member::Named(_))
        {
            // A struct from outside the body keeps its `f64` fields.
            let adapted = self.adapt([(&*assignment.right, &value)].into_iter(), &[true]);
            *expr = adapted.emit(
                assignment.span(),
                &quote!(),
                |value| quote!(#field = #(#value)*),
            );
        } else {
            lift_from(&mut assignment.right, &value);
        }
    }
}

/// Whether `operator` assigns the result of arithmetic on reals.
pub fn is_compound(operator: BinOp) -> bool {
    use BinOp::{AddAssign, DivAssign, MulAssign, RemAssign, SubAssign};
    matches!(
        operator,
        AddAssign(_) | SubAssign(_) | MulAssign(_) | DivAssign(_) | RemAssign(_)
    )
}

/// Whether the order in which `place += value` evaluates its sides may show, and differ in the copy.
pub fn order_may_matter(assignment: &ExprBinary) -> bool {
    let place = &assignment.left;
    let may_write = || {
        place.to_token_stream().to_string().contains(['=', '!'])
            || any_name(place, &|name| name == "mut")
    };
    match bare(&assignment.right) {
        _ if as_name(place).is_some() => false,
        // A reference is not primitive, so the original too takes the place first.
        Expr::Lit(_) | Expr::Reference(_) => false,
        Expr::Path(_) => may_write(),
        _ => true,
    }
}

/// `place += value` with its sides evaluated in the order that the original has.
///
/// The order depends on the types, so both are written, and the core's `Sides` chooses.
pub fn in_original_order(assignment: &ExprBinary) -> Expr {
    let ExprBinary {
        left, op, right, ..
    } = assignment;
    let support = support(op.span());
    Expr::Verbatim(quote_spanned! {op.span()=>
        ({
            let __sides = #support::Sides::NEW;
            if !__sides.are_reals() {
                #assignment;
            } else {
                match __sides.value(#right) {
                    __value => *__sides.place(&mut #left) #op __value,
                };
            }
        })
    })
}

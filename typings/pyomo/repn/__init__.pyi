from pyomo.core.expr.numvalue import NumericValue

class StandardRepn:
    constant: object
    linear_coefs: tuple[object, ...]
    linear_vars: tuple[NumericValue, ...]

def generate_standard_repn(expr: NumericValue, *, quadratic: bool = ...) -> StandardRepn: ...

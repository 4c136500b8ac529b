"""The model in words."""

from queuemodels.models.framework.declarations import MAINTENANCE, Guide

GUIDE = Guide(
    title="Part replacement",
    group=MAINTENANCE,
    situation="One part wears out, like a bearing, a belt or a transformer. A failure costs more "
    "than a planned swap. A fleet of such parts is a multiple of one.",
    question="When should I replace it: at an age, by the calendar, or only when it fails?",
    source="The classical age, block and minimal-repair policies of renewal theory.",
    diagram=(("New", "runs"), ("Worn", "time t, or fails"), ("Replaced", "as good as new")),
    assumptions=(
        "Lifetimes are independent, and a replacement or a repair takes no time.",
        "By age: a part is replaced when it fails or reaches age t.",
        "By the calendar: a part is replaced when it fails, and also every t, however young it is.",
        "With minimal repair: a failure is patched, which leaves the part as worn as before, and "
        "the part is replaced every t.",
        "A lifetime of exactly t counts as a failure.",
        "With a discount rate δ, the cost is the steady rate that has the same present value, "
        "starting from a new part. The present value itself is the cost divided by δ.",
    ),
    formulas=(
        (
            "By age, from the lifetime's survival function Ḡ = 1 − G",
            r"C(t)=\frac{c_f\int_0^t e^{-\delta x}\,dG(x)+c_p\,e^{-\delta t}\,\bar G(t)}"
            r"{\int_0^t e^{-\delta x}\,\bar G(x)\,dx}",
        ),
        (
            "By the calendar, and with minimal repair",
            r"C(t)=\frac{c_f\int_0^t e^{-\delta x}\,dM(x)+c_p\,e^{-\delta t}}"
            r"{\int_0^t e^{-\delta x}\,dx}",
        ),
        ("Failures by time t, by the calendar", r"M(t)=G(t)+\int_0^t M(t-x)\,dG(x)"),
        ("Failures by time t, with minimal repair", r"M(t)=-\ln\bar G(t)"),
    ),
)

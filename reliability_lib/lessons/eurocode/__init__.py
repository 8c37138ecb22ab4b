"""Is today's code as safe as it says? The Eurocode's load factors, judged and calibrated."""

from ...course import Lesson, Parameter

LESSON = Lesson(
    __name__,
    notebook="08_todays_code",
    claims="eurocode_claims",
    parameters={
        "gamma_G": Parameter("factor on permanent loads", 1, 1.6, default=1.35),
        "gamma_Q": Parameter("factor on variable loads", 1, 2.6, default=1.5),
        "beta": Parameter("target reliability index for 50 years", 3, 4.7, default=3.8),
    },
)

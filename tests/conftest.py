from hypothesis import HealthCheck, settings

# The same few examples on every run, and no clock: speed is measured in benchmarks/.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

import os

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# The developer's own data folder and limits must never reach a test.
for name in [name for name in os.environ if name.startswith("KOS_")]:
    del os.environ[name]

"""Whether a replay recovers the hidden settings and routes that its flights were simulated with.

python -m benchmarks.recovery [SEED...]
"""

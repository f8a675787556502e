"""The commented design that `arrayproof init` writes."""

TEMPLATE = """\
# An arrayproof design. Only `frequency` and [layout] are required.
#   arrayproof synthesize design.toml -o out    weights and the ideal pattern; needs no solver
#   arrayproof verify design.toml -o out        the same on real patches, in openEMS
#   arrayproof compensate design.toml -o out    weights that meet the goal with coupling
# Lengths carry a unit: mm, cm, m, um, mil, in, or lambda (free-space wavelengths).
# Angles are degrees from broadside. Levels are negative dB from the peak.

format = 1
title = "Eight patches in a line"
frequency = "2.4 GHz"

[layout]
kind = "linear"              # linear | grid | cross | ring | table
count = 8                    # grid and cross: [along x, along y]
spacing = "0.5 lambda"       # or "62.5 mm"; a pair for x and y. A ring may give its radius instead
# arms = "multiplied"        # a cross as a Mills cross; by default its arms are "summed"
# unused = "removed"         # an element of zero weight has no patch; by default it is "terminated"
# For your own positions and weights: kind = "table" and file = "elements.csv", with no count or spacing.

[element]                    # sizes left out are calculated for the frequency and the board
# use = "thesis-patch"       # a shipped geometry or a path; keys here and in [board] override it
# length = "28.7 mm"         # the resonant side, along y
# width = "28.7 mm"
# feed_offset = "-6.175 mm"  # from the patch's center, along y
# probe_radius = "0.5 mm"

[board]                      # by default 1.6 mm FR4
# permittivity = 4.3
# loss_tangent = 0.025
# thickness = "1.6 mm"
margin = "0.25 lambda"       # ground beyond the outermost patches; less lets power leak backward
# metal = "copper"           # by default "lossless"

[excitation]
steer = { theta = 0, phi = 0 }
# taper = { kind = "chebyshev", sidelobe_db = -25 }   # or taylor, hann, ...; for use without [synthesis]
# weights = "weights.mat"    # in place of a taper: a vector or matrix of your own, for this layout

[goal]                       # leave out to compare the patterns with no verdict
sidelobe_db = -20
main_lobe_deg = 46           # full width; everything outside counts as sidelobe
# cuts = [0, 90]             # the phi of each cut; by default 0 for a line, else 0 and 90
# region = "visible"         # the whole front hemisphere instead of cuts
# scan_deg = [-30, 30]       # the goal holds at every steering angle in this range
# nulls = [{ theta = 40, width = 2, depth_db = -35 }]   # in every cut, unless phi is given
# max_reflection_db = -10    # the highest total active reflection

[synthesis]                  # leave out to take the weights as given
vary = "amplitude"           # amplitude | phase | complex | positions | thinning
# model = "array-factor"     # by default "ideal": element pattern x array factor. "embedded" has coupling
# phase_bits = 6             # the hardware's states, as are amplitude_bits and attenuator_step_db
# min_spacing = "0.35 lambda"   # for positions, as are max_shift, max_length and keep_ends

[simulation]
quality = "standard"         # draft | standard | fine
# frequencies = ["2.38 GHz", "2.42 GHz"]   # the goal must hold at these too
# converge = true            # measure the error with a run of the next quality

# [shared]                   # a second subarray, on the sites that the first leaves
# frequency = "2.9 GHz"
# goal = { sidelobe_db = -8 }
"""

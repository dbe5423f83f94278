"""The public names of `edgelab.scoring`, which users find under ``el.analysis``."""

from edgelab.scoring.benchmark import Benchmark as Benchmark
from edgelab.scoring.benchmark import score_detector as score_detector
from edgelab.scoring.checkerboard import Equalized as Equalized
from edgelab.scoring.checkerboard import checkerboard_operators as checkerboard_operators
from edgelab.scoring.checkerboard import checkerboard_trial as checkerboard_trial
from edgelab.scoring.checkerboard import equalize as equalize
from edgelab.scoring.checkerboard import noisy_checkerboard as noisy_checkerboard
from edgelab.scoring.checkerboard import windowed_marr_hildreth as windowed_marr_hildreth
from edgelab.scoring.contest import berkeley_counts as berkeley_counts
from edgelab.scoring.contest import berkeley_scores as berkeley_scores
from edgelab.scoring.contest import detectors as detectors
from edgelab.scoring.matching import Matching as Matching
from edgelab.scoring.matching import Score as Score
from edgelab.scoring.matching import figure_of_merit as figure_of_merit
from edgelab.scoring.matching import match_edges as match_edges
from edgelab.scoring.matching import score_edges as score_edges
from edgelab.scoring.scenes import Scene as Scene
from edgelab.scoring.scenes import read_berkeley as read_berkeley
from edgelab.scoring.scenes import synthetic_scenes as synthetic_scenes

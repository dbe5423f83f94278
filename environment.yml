# The ranges are those of pyproject.toml; tests/test_packaging.py keeps the two in step.
name: edgelab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.11
  - ipywidgets>=8.1
  - jupyterlab>=4.5
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - matplotlib-base>=3.9
  - mistune>=3.0
  - numpy>=2.0
  - pillow>=11.3
  - psutil>=6.0
  - pygments>=2.17
  - scipy>=1.14
  - sympy>=1.13
  - tifffile>=2024.8.30
  - tqdm>=4.66
  - astropy-base>=7.0
  - imagecodecs>=2024.9.22
  - pillow-heif>=1.0
  - pydicom>=3.0
  - nbval>=0.11
  - pytest>=8.3
  - pip
  - pip:
      - -e .

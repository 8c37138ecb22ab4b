name: reliability-workbook
channels:
  - conda-forge
dependencies:
  - python=3.12  # Binder reads only this form
  - charset-normalizer>=3.3
  - filelock>=3.25
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numpy>=2.0
  - openpyxl>=3.1
  - papermill>=2.6
  - pillow>=10
  - psutil>=5.9
  - python-dateutil>=2.9
  - pyyaml>=6
  - scipy>=1.13
  - tqdm>=4.66
  - nbval>=0.11
  - pip
  - pip:
      - -e .[book,explore]

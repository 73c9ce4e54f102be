# The book's one table of contents. tools/build_site.py reads it, and so can `quarto render`.
project:
  type: website
  output-dir: _site
  render:
    - nbs/**/*.ipynb

execute:
  enabled: false

format:
  html:
    toc: true

website:
  title: btvspec
  page-navigation: true
  sidebar:
    collapse-level: 1
    contents:
      - nbs/index.ipynb
      - section: "Using btvspec"
        contents:
          - nbs/guide/start.ipynb
          - nbs/guide/output.ipynb
          - nbs/guide/forecasting.ipynb
          - nbs/guide/formulas.ipynb
          - nbs/guide/levels.ipynb
          - nbs/guide/files.ipynb
          - nbs/guide/extras.ipynb
          - nbs/guide/warnings.ipynb
          - nbs/guide/priors.ipynb
          - nbs/guide/when_not.ipynb
      - section: "The model, step by step"
        contents:
          - nbs/model/00_model.ipynb
          - nbs/model/01_periodogram.ipynb
          - nbs/model/02_labels.ipynb
          - nbs/model/03_log_spectrum.ipynb
          - nbs/model/04_hyperparameters.ipynb
          - nbs/model/05_embedding.ipynb
          - nbs/model/06_beta.ipynb
          - nbs/model/07_scale.ipynb
          - nbs/model/08_splines.ipynb
          - nbs/model/09_volatility.ipynb
          - nbs/model/10_volatility_moves.ipynb
          - nbs/model/11_shapes.ipynb
          - nbs/model/12_prior_mean.ipynb
          - nbs/model/13_spectrum.ipynb
          - nbs/model/14_roots.ipynb
          - nbs/model/15_evidence.ipynb
          - nbs/model/16_screening.ipynb
          - nbs/model/17_holes.ipynb
          - nbs/model/18_varying.ipynb
          - nbs/model/19_sweep.ipynb
          - nbs/model/20_setup.ipynb
          - nbs/model/21_calibration.ipynb
          - nbs/model/22_forecast.ipynb
      - section: "Competing models"
        contents:
          - nbs/competitors/ar1.ipynb
          - nbs/competitors/arch1.ipynb
          - nbs/evaluation/baselines.ipynb
      - section: "Evaluation"
        contents:
          - nbs/evaluation/scores.ipynb
          - nbs/evaluation/hac.ipynb
          - nbs/evaluation/accuracy.ipynb
          - nbs/evaluation/checks.ipynb
          - nbs/evaluation/backtest.ipynb
          - nbs/evaluation/origins.ipynb
          - nbs/evaluation/record.ipynb
          - nbs/evaluation/runner.ipynb
      - section: "Findings"
        contents:
          - nbs/findings/simulation.ipynb
          - nbs/findings/currency.ipynb
          - nbs/findings/lookahead.ipynb
          - nbs/findings/comparison.ipynb
          - nbs/findings/real_series.ipynb
          - nbs/findings/extensions.ipynb
          - nbs/findings/performance.ipynb
      - section: "Reference"
        contents:
          - nbs/reference/paper.ipynb
          - nbs/reference/api.ipynb
          - nbs/support/limits.ipynb
          - nbs/reference/contributing.ipynb
      - section: "Papermill runs"
        contents:
          - nbs/runs/fit.ipynb
          - nbs/runs/simulation.ipynb
          - nbs/runs/currency.ipynb
          - nbs/runs/comparison.ipynb
          - nbs/runs/extensions.ipynb
      - section: "Inside: the studies"
        contents:
          - nbs/studies/settings.ipynb
          - nbs/studies/published.ipynb
          - nbs/studies/scenarios.ipynb
          - nbs/studies/experiment.ipynb
          - nbs/studies/simulation.ipynb
          - nbs/studies/peers.ipynb
          - nbs/studies/comparison.ipynb
          - nbs/studies/extensions.ipynb
          - nbs/studies/panel.ipynb
          - nbs/studies/fred.ipynb
          - nbs/studies/currency.ipynb
          - nbs/studies/currency_scores.ipynb
      - section: "Inside: samplers and results"
        contents:
          - nbs/samplers/priors.ipynb
          - nbs/samplers/convergence.ipynb
          - nbs/samplers/chains.ipynb
          - nbs/samplers/posterior.ipynb
          - nbs/samplers/spectral_posterior.ipynb
          - nbs/results/fitting.ipynb
          - nbs/results/summaries.ipynb
          - nbs/results/checked.ipynb
          - nbs/results/fit.ipynb
          - nbs/results/forecast.ipynb
          - nbs/results/plots.ipynb
          - nbs/results/archive.ipynb
          - nbs/results/report.ipynb
      - section: "Inside: inputs"
        contents:
          - nbs/inputs/example.ipynb
          - nbs/inputs/read_table.ipynb
          - nbs/inputs/read_text.ipynb
          - nbs/inputs/read_workbook.ipynb
          - nbs/inputs/read_layout.ipynb
          - nbs/inputs/read_dates.ipynb
          - nbs/inputs/read_numbers.ipynb
          - nbs/inputs/design.ipynb
          - nbs/inputs/columns.ipynb
          - nbs/inputs/grid.ipynb
          - nbs/inputs/frequency.ipynb
          - nbs/inputs/sample.ipynb
          - nbs/inputs/formula.ipynb
          - nbs/inputs/expression.ipynb
          - nbs/inputs/missing.ipynb
          - nbs/inputs/rank.ipynb
          - nbs/inputs/later.ipynb
          - nbs/inputs/state.ipynb
      - section: "Inside: support"
        contents:
          - nbs/support/errors.ipynb
          - nbs/support/jit.ipynb
          - nbs/support/algebra.ipynb
          - nbs/support/files.ipynb
          - nbs/support/tidy.ipynb

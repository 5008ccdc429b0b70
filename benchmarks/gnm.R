# Fits the Poisson common factor model with gnm, as an independent check on likelihood and speed.
# Usage: Rscript gnm.R CELLS.csv FACTORS conditional|joint. Prints the deviance and CPU seconds.
suppressMessages(library(gnm))
arguments <- commandArgs(trailingOnly = TRUE)
cells <- read.csv(arguments[1])
factors <- as.integer(arguments[2])
for (name in c("year", "sex", "age")) cells[[name]] <- factor(cells[[name]])
cells$level <- interaction(cells$sex, cells$age)
cells$sex_year <- interaction(cells$sex, cells$year)
cells$base <- log(cells$exposure)
set.seed(1)

# Eliminating the levels and starting from residSVD are what gnm's manual advises for speed.
one_factor <- function(data) {
  data <- droplevels(data)
  null <- gnm(deaths ~ 1, eliminate = level, offset = base, family = poisson, data = data,
              verbose = FALSE)
  start <- residSVD(null, data$age, data$year)
  fit <- gnm(deaths ~ Mult(age, year), eliminate = level, offset = base, family = poisson,
             data = data, start = start, iterMax = 2000, verbose = FALSE)
  stopifnot(fit$converged)
  fitted(fit)
}

conditional <- function() {
  cells$base <- log(one_factor(cells))
  for (sex in rep(levels(cells$sex), factors)) {
    rows <- cells$sex == sex
    cells$base[rows] <- log(one_factor(cells[rows, ]))
  }
  exp(cells$base)
}

joint <- function() {
  terms <- c("Mult(age, year)", sprintf("Mult(level, sex_year, inst = %d)", seq_len(factors)))
  fitted(gnm(reformulate(terms, "deaths"), eliminate = level, offset = base, family = poisson,
             data = cells, verbose = FALSE))
}

time <- system.time(expected <- suppressWarnings(match.fun(arguments[3])()))
deviance <- sum(poisson()$dev.resids(cells$deaths, expected, 1))
cat(sprintf("%.8f %.4f\n", deviance, time[["user.self"]] + time[["sys.self"]]))

# Uniform floats from R's runif. See libraries.sh.

source_name <- paste0("R ", R.version$major, ".", strsplit(R.version$minor, ".", fixed = TRUE)[[1]][1])

# Prints the next values, with the state that they start from as unsigned numbers.
row <- function(generator, state, count, more = "") {
    words <- paste(sprintf("%.0f", state %% 2^32), collapse = ",")
    values <- paste(sprintf("%.17g", runif(count)), collapse = " ")
    cells <- c(generator, paste0("--state ", words, more), "f64:like=r", values, source_name)
    writeLines(paste(cells, collapse = "\t"))
}

RNGkind("L'Ecuyer-CMRG")
set.seed(1)
row("mrg32k3a", .Random.seed[-1], 32)

first <- .Random.seed
.Random.seed <- parallel::nextRNGStream(parallel::nextRNGStream(first))
row("mrg32k3a", first[-1], 4, " --first-stream 2")

# These states lead to the largest draw and to the smallest.
for (state in list(c(0L, 0L, 1L, 0L, 1L, 0L), c(0L, -547750956L, 0L, 0L, 1L, 0L))) {
    .Random.seed <- c(first[1], state)
    row("mrg32k3a", .Random.seed[-1], 2)
}

# A table of small numbers keeps the row short, and makes the twister draw 0 as its second value.
RNGkind("Mersenne-Twister")
set.seed(1)
.Random.seed[-(1:2)] <- c(5L, 0L, 0L, 7L, rep(0L, 393), 9L, 0L, 3L, rep(1L, 224))
row("mt19937", .Random.seed[-(1:2)], 6)

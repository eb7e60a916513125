# Times the R expression on standard input. Arguments: library, data file, rows, columns, runs,
# and the seconds past which one run is enough.
arguments <- commandArgs(trailingOnly = TRUE)
if (!suppressMessages(require(arguments[1], character.only = TRUE, quietly = TRUE))) quit(status = 3)
settings <- as.numeric(arguments[3:6])
n <- settings[1]
x <- matrix(readBin(arguments[2], "double", n * settings[2]), nrow = n)
peer_call <- parse(text = readLines("stdin", warn = FALSE))

seconds <- c()
while (length(seconds) < settings[3] && all(seconds <= settings[4])) {
  used <- system.time(change_points <- eval(peer_call))
  seconds <- c(seconds, used[["user.self"]] + used[["sys.self"]])
}
cat("\nRESULT", format(packageVersion(arguments[1])), median(seconds), sprintf("%.0f", change_points))

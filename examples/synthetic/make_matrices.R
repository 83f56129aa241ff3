# Cross-tabulates the synthetic plots with caret, in the form that the R script loads.
plots <- read.csv("synthetic_plots.csv")
years <- c("03", "15", "18")
mapped <- do.call(rbind, strsplit(as.character(plots$stratum), ""))
observed <- ifelse(plots[paste0("lc_20", years)] == "forest", "1", "3")

# A label has a place for 1987 too, and an x for each date that the period leaves out.
label <- function(codes, dates) {
  codes[, setdiff(1:3, dates)] <- "x"
  paste0("x", apply(codes, 1, paste, collapse = ""))
}

ct <- list()
for (dates in list(1, 2, 3, 1:2, 2:3, c(1, 3), 1:3)) {
  classes <- sort(unique(label(mapped, dates)))
  key <- paste0("MAP_VAL.", paste(years[dates], collapse = "."), "c")
  ct[[key]] <- caret::confusionMatrix(
    factor(label(mapped, dates), classes), factor(label(observed, dates), classes)
  )
}
save(ct, file = "ConfTab_synthetic.RData")
openxlsx::write.xlsx(lapply(ct, `[[`, "table"), "ConfTab_synthetic.xlsx", rowNames = TRUE)

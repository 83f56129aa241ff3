# This project's own function, written from the equations of Olofsson et al. (2014).
# It is NOT the original script. The tests run it when the original is absent, so it takes the
# same arguments and names its tables alike. Its arithmetic is arranged differently, so it can
# fall on the other side of a rounding tie; UNROUNDED is there to be compared instead.

accuracy.estimate <- function(sizes, counts, filename = NULL, pixelsize = 0.09) {
  or_zero <- function(x) replace(x, is.na(x), 0)
  classes <- colnames(counts)
  if (!all(classes %in% names(sizes))) classes <- gsub("x", "", classes)
  counts <- matrix(counts, length(classes), dimnames = list(classes, classes))
  sizes <- sizes[classes]
  w <- sizes / sum(sizes)
  n <- rowSums(counts)

  within <- or_zero(counts / n)
  spread <- w^2 * within * (1 - within) / (n - 1)    # each cell's variance
  p <- w * within                                    # equation 4
  share <- colSums(p)                                # equation 9
  share_se <- sqrt(or_zero(colSums(spread)))         # equation 10
  overall <- sum(diag(p))                            # equation 1
  overall_se <- sqrt(sum(or_zero(diag(spread))))     # equation 5
  users <- diag(p) / rowSums(p)                      # equation 2
  users_variance <- users * (1 - users) / (n - 1)    # equation 6
  producers <- diag(p) / share                       # equation 3
  omitted <- colSums(or_zero(spread) * (1 - diag(length(w))))
  producers_variance <- or_zero(                     # equation 7
    ((1 - producers)^2 * w^2 * users_variance + producers^2 * omitted) / share^2
  )
  chance <- drop(rowSums(p) %*% share)
  hectares <- sum(sizes) * pixelsize

  by_class <- data.frame(
    maparea = w * hectares, prop_maparea = w,
    adj_proparea = share, CI_adj_proparea = 1.96 * share_se,
    adj_area = share * hectares, CI_adj_area = 1.96 * share_se * hectares,
    UA = users, CI_UA = 1.96 * sqrt(users_variance),
    PA = producers, CI_PA = 1.96 * sqrt(producers_variance)
  )
  whole <- rbind(
    OA = c(accuracy = overall, CI = 1.96 * overall_se),
    Kappa = c((overall - chance) / (1 - chance), NA)
  )
  list(
    PREDICTED_PX = sizes, ERROR_MATRIX = counts, ERROR_MATRIX_PROP = round(p, 3),
    OVERALL_ACC = round(whole, 3), CLASSES_ACC = round(by_class, 3),
    UNROUNDED_ERROR_MATRIX_PROP = p, UNROUNDED_OVERALL_ACC = whole, UNROUNDED_CLASSES_ACC = by_class
  )
}

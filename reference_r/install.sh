#!/bin/sh
# Installs R's side of the tests, and the rpy2 that suits that R: install.sh PYTHON
set -eu
python=$1
packages="r-base-core r-base-dev libtirpc-dev r-cran-openxlsx r-cran-raster r-cran-survey"

has_r() {
    Rscript -e 'q(status = !all(c("openxlsx", "raster", "survey") %in% .packages(TRUE)))' \
        >/dev/null 2>&1
}

has_rpy2() {
    "$python" -c "import rpy2.robjects" >/dev/null 2>&1
}

if has_r && has_rpy2; then
    exit 0
fi

if [ "$(id -u)" = 0 ] && grep -qsE '^ID(_LIKE)?=.*(debian|ubuntu)' /etc/os-release; then
    echo "Running as root: installing R's packages with apt-get: $packages"
    apt-get update -qq
    # shellcheck disable=SC2086
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages >/dev/null
fi

if ! has_r; then
    echo "R or its packages are missing, so the tests that run R will be skipped. To install them:"
    echo "  Debian, Ubuntu:  sudo apt-get install --no-install-recommends $packages"
    echo "  elsewhere, in R: install.packages(c('openxlsx', 'raster', 'survey'))"
    exit 0
fi

# rpy2 3.6 installs against any R, but then needs functions that came with R 4.5.
rpy2=$(Rscript -e 'cat(if (getRversion() >= "4.5") "rpy2>=3.6" else "rpy2==3.5.17")')
echo "Installing $rpy2"
"$python" -m pip install --quiet "$rpy2" && has_rpy2 ||
    { "$python" -m pip uninstall --quiet --yes rpy2; echo "rpy2 does not work with this R, so the tests that run R will be skipped."; }

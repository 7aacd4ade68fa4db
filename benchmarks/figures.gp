# Draws the tables that figures.py has written into the current folder.
picture(name, width, height) = sprintf('set terminal pngcairo size %d,%d font "sans,11"; set output "%s.png"', \
  width, height, name)
set encoding utf8
set linetype 1 linecolor "#7b3294" linewidth 2 pointtype 9
set linetype 2 linecolor "#e66101" linewidth 2 pointtype 13
set linetype 3 linecolor "#0571b0" linewidth 2 pointtype 7
set grid
set key top left Left reverse

both(name) = sprintf('plot "%s.tsv" using 1:2:3 with yerrorlines title "average", ', name) . \
  '"" using 1:4 with linespoints title "typical"'
mean_bond(name) = sprintf('plot "%s.tsv" using 1:2 with lines title "mean bond", ', name) . \
  '"" using 1:($3 > 0 ? $2 : NaN) with points title "just after a decimation"'

eval picture("sweeps", 1140, 400)
set multiplot layout 1,2
set logscale y 2
set yrange [0.9:*]
set ytics 1, 2
set xlabel "sweeps so far"
set ylabel "mean bond"
set title "(a) L = W = 96, c = 0.2, half free"
eval mean_bond("sweeps")
set title "(b) the same with L = W = 39"
eval mean_bond("sweeps-small")
unset multiplot

eval picture("boundary", 1140, 380)
set multiplot layout 1,3
set ylabel "largest bond χ"
set logscale y 10
set ytics autofreq
set yrange [0.8:400]
set xlabel "free share of the boundary"
set title "(a) L = W = 39, c = 0.2"
eval both("free")
set title "(a′) L = W = 39, c = 0.5"
eval both("free-dense")
set xlabel "Toffoli concentration c"
set title "(b) L = W = 39, 0.36 free"
eval both("toffoli")
unset multiplot

eval picture("size", 960, 720)
set multiplot layout 2,2
set yrange [0.8:*]
set xlabel "L"
set title "(a) W = L, c = 0.2, 0.36 free"
eval both("size-36")
set title "(b) W = L, c = 0.2, half free"
eval both("size-50") . ', "size-50-cheapest.tsv" using 1:2:3 with yerrorlines title "average, cheapest pair first", ' . \
  '"+" every ::0::0 using (96):(78.25) with points linecolor "black" pointtype 4 title "average in the paper"'
set xlabel "W / L"
set title "(c) L = 24, c = 0.2, 0.36 free"
eval both("aspect")
set title "(d) L = 24, c = 0.05, half free"
eval both("aspect-5")
unset multiplot

eval picture("distribution", 1040, 400)
set multiplot layout 1,2
set style fill solid 0.8 noborder
set palette defined (0 "#f0f0f8", 1 "#6baed6")
set logscale cb
set title "(a) Share of instances: W = L, c = 0.2, 0.36 free"
set xlabel "L"
set logscale y 2
set yrange [0.5:*]
set ytics 1, 2
set xtics (12, 21, 30, 39)
plot "distribution.tsv" using 1:(2**$2):($1 - 3.5):($1 + 3.5):(2**($2 - 1.0)):(2**$2):3 with boxxyerror \
  linecolor palette notitle, "size-tail.tsv" using 1:2 with linespoints linetype 1 title "average", \
  "" using 1:4 with linespoints linetype 2 title "typical"
set logscale y 10
set yrange [1e-4:1]
set ytics autofreq
set xtics autofreq
set title "(b) L = 39"
set xlabel "χ, rounded up to a power of two"
set ylabel "share of instances"
set boxwidth 0.8
plot "histogram.tsv" using 1:2:xtic(sprintf("%d", 2**$1)) with boxes linetype 3 notitle
unset multiplot

eval picture("time", 760, 460)
set autoscale
unset logscale
stats "fit.tsv" using 1 name "exponent" nooutput
stats "fit.tsv" using 2 name "factor" nooutput
set xtics autofreq
set logscale xy
unset title
set xlabel "largest bond χ"
set ylabel "CPU seconds"
plot "time.tsv" with points linetype 3 pointsize 0.3 notitle, \
  factor_min * x**exponent_min with lines linetype 2 title sprintf("least squares: exponent %.2f", exponent_min)

# The map has a panel for each of 12 rounds, evenly spaced. A site that is not in the table has no bond above 1.
eval picture("map", 1140, 860)
unset logscale
unset grid
unset xlabel
unset ylabel
unset tics
stats "rounds.tsv" using 4 name "rounds" nooutput
set logscale cb 2
set cbrange [2:(rounds_max > 4 ? rounds_max : 4)]
set cbtics
set cblabel "largest bond of the site"
set palette defined (0 "#fde8a8", 1 "#f59053", 2 "#b73779", 3 "#2c115f")
set style fill solid 1 noborder
set multiplot layout 3,4 margins 0.02,0.9,0.02,0.95 spacing 0.02,0.05
do for [panel = 0:11] {
  line = int(panel * (rounds_records - 2) / 11.0 + 0.5)
  set autoscale xy
  stats "rounds.tsv" every ::line::line using (step = $1, columns = $2, rows = $3, $4) name "bond" nooutput
  set title sprintf("round %d: %d × %d, χ = %d", step, columns, rows, bond_max) offset 0,-0.7
  if (panel < 11) { unset colorbox } else { set colorbox user origin 0.92,0.3 size 0.015,0.4 }
  plot [0:columns][rows:0] "map.tsv" using ($1 == step ? $2 + 0.5 : NaN):($3 + 0.5):(0.5):(0.5):4 \
    with boxxyerror linecolor palette notitle
}
unset multiplot

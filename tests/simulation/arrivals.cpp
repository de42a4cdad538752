// Prints the bursts that the baseline simulator draws on its 14 nodes, as a recording.
// Usage: arrivals ERLANGS MEAN_BURST_US BURSTS
#include <cstdio>
#include <cstdlib>
#include <random>

int main(int, char** argv) {
  const double load = atof(argv[1]), mean = atof(argv[2]);
  std::mt19937_64 random(1);
  std::exponential_distribution<double> unit(1);
  double at = 0;
  puts("time_us,source,destination,length_us");
  for (long left = atol(argv[3]); left > 0; left--) {
    at += unit(random) * mean / load;
    const double length = unit(random) * mean;
    const int pair = random() % (14 * 13), source = pair / 13, other = pair % 13;
    printf("%.6f,%d,%d,%.6f\n", at, source, other + (other >= source), length);
  }
}

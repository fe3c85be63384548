# Builds libmarpa's forest for each sentence, through its thinnest binding, and prints the times as JSON.
# The input is JSON: the number of symbols, the start, the rules, and for each token the symbols that it can be.
use strict;
use warnings;
use JSON::PP;
use Marpa::R2;
use Time::HiRes qw(clock_gettime CLOCK_PROCESS_CPUTIME_ID);

my $job = decode_json(do { local $/; <STDIN> });
my $grammar = Marpa::R2::Thin::G->new({ if => 1 });
$grammar->force_valued();
$grammar->symbol_new() for 1 .. $job->{symbols};
$grammar->start_symbol_set($job->{start});
$grammar->rule_new($_->[0], $_->[1]) for @{ $job->{rules} };
$grammar->precompute();
$grammar->throw_set(0);

my @accepted;
my $began = clock_gettime(CLOCK_PROCESS_CPUTIME_ID);
for my $sentence (@{ $job->{sentences} }) {
    my $recogniser = Marpa::R2::Thin::R->new($grammar);
    $recogniser->ruby_slippers_set(1);
    $recogniser->start_input();
    my $is_alive = 1;
    for my $symbols (@$sentence) {
        $is_alive = grep { $recogniser->alternative($_, 1, 1) == 0 } @$symbols;
        last unless $is_alive;
        $recogniser->earleme_complete();
    }
    push @accepted, ($is_alive && Marpa::R2::Thin::B->new($recogniser, $recogniser->latest_earley_set()) ? 1 : 0);
}
print encode_json({ accepted => \@accepted, seconds => clock_gettime(CLOCK_PROCESS_CPUTIME_ID) - $began });

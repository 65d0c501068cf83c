using System.Collections;
using Nft.Fiber;

namespace Nft.Modem.Coding;

/// <summary>
/// Builds an irregular repeat-accumulate LDPC code of any rate. Each bit of data enters a few checks at random, and each bit of parity
/// joins two neighboring checks. Recordings were made with these codes, so the construction must never change.
/// </summary>
internal static class RepeatAccumulate
{
    /// <summary>The bits in a codeword.</summary>
    public const int Length = 1 << 14;

    /// <summary>The checks of most bits of data. With three, pairs of them make codewords light enough to be mistaken for each other.</summary>
    private const int UsualDegree = 4;

    /// <summary>A few bits enter this many checks. They are settled first, and then help the others.</summary>
    private const int HighDegree = 14;

    /// <summary>Their number, as a share of the checks'.</summary>
    private const double HighShare = 0.25;

    /// <summary>The checks of one bit lie at least this far apart, so that the parity between them is heavy.</summary>
    private const int LeastDistance = 16;

    public static ParityCheck Create(double rate)
    {
        int checks = (int)Math.Round(Length * (1 - rate)), data = Length - checks;
        List<int>[] rows = [.. Enumerable.Range(0, checks).Select(_ => new List<int>())];
        var dealer = new Dealer(checks);
        for (int bit = 0; bit < data; bit++)
        {
            dealer.Deal(bit < HighShare * checks ? HighDegree : UsualDegree).ForEach(check => rows[check].Add(bit));
        }

        return new ParityCheck(Length, [.. rows.Select((row, check) => (int[])[.. row, .. check > 0 ? [data + check - 1] : (int[])[], data + check])]);
    }

    /// <summary>Deals checks from shuffled decks, so that all get as many bits. No two bits share two checks, which would be a cycle of four.</summary>
    private sealed class Dealer(int checks)
    {
        private readonly RandomStream random = new(0, RandomPurpose.Code, checks);
        private readonly BitArray joined = new(checks * checks);
        private readonly List<int> deck = [];

        public List<int> Deal(int degree)
        {
            List<int> hand = [];
            while (hand.Count < degree)
            {
                int place = deck.FindLastIndex(check => hand.TrueForAll(held => Math.Abs(held - check) >= LeastDistance && !joined[held * checks + check]));
                if (place < 0)
                {
                    deck.InsertRange(0, random.Permutation(checks));
                    continue;
                }

                int dealt = deck[place];
                deck.RemoveAt(place);
                hand.ForEach(held => joined[held * checks + dealt] = joined[dealt * checks + held] = true);
                hand.Add(dealt);
            }

            return hand;
        }
    }
}

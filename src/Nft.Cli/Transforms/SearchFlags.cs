using System.CommandLine;
using System.Globalization;

namespace Nft.Cli.Transforms;

/// <summary>The flags that tell <c>forward</c> where to look for eigenvalues.</summary>
internal sealed class SearchFlags
{
    private readonly Option<string> guesses = new("--guesses")
    {
        HelpName = "RE+IMi,...",
        Description = "Find only the eigenvalues next to these normalized λ, such as 0.5i,-1+0.3i.",
    };
    private readonly Option<string> box = new("--box")
    {
        HelpName = "MINRE:MAXRE:MINIM:MAXIM",
        Description = "Find only the eigenvalues in this rectangle of normalized λ. An empty side is open.",
    };

    public SearchFlags(Command command)
    {
        command.Options.Add(guesses);
        command.Options.Add(box);
    }

    public ForwardOptions Apply(ParseResult parsed, ForwardOptions options)
    {
        string? points = parsed.GetValue(guesses), sides = parsed.GetValue(box);
        if ((points ?? sides) is not null && options.Part == SpectrumPart.Continuous)
        {
            throw new InvalidInputException("--guesses and --box concern eigenvalues, which --part continuous leaves out.");
        }

        return options with
        {
            EigenvalueGuesses = points is null ? null : Array.ConvertAll(points.Split(','), ParseGuess),
            SearchBox = sides is null ? null : ParseBox(sides),
        };
    }

    private static Complex ParseGuess(string text)
    {
        string number = text.Replace(" ", "", StringComparison.Ordinal);

        // The imaginary part starts at the last sign that is not an exponent's.
        int split = Math.Max(0, number.Length - 1);
        while (split > 0 && !(number[split] is '+' or '-' && number[split - 1] is not ('e' or 'E')))
        {
            split--;
        }

        double real = Number(number[..split], 0);
        double imaginary = number is [.., 'i' or 'j'] ? Number(number[split..^1].TrimStart('+'), 1) : double.NaN;
        return double.IsFinite(real) && double.IsFinite(imaginary) && imaginary > 0
            ? new Complex(real, imaginary)
            : throw new InvalidInputException($"--guesses holds '{text}', but each must be a point above the real axis, such as 0.5i or -1+0.3i.");
    }

    private static SearchBox ParseBox(string text)
    {
        const double Open = double.PositiveInfinity;
        SearchBox? found = text.Split(':') is [var left, var right, var bottom, var top]
            ? new(Number(left, -Open), Number(right, Open), Number(bottom, 0), Number(top, Open))
            : null;
        return found is { IsEmpty: false }
            ? found
            : throw new InvalidInputException($"--box is '{text}', but it must be a rectangle above the real axis, such as -1:1:0.1:2 or ::0.1:.");
    }

    /// <summary>NaN for what is no number.</summary>
    private static double Number(string text, double ifEmpty) => text.Length == 0 ? ifEmpty
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}

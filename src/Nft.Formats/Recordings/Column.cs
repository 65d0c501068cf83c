using Nft.Pipeline.Files;
using Nft.Pipeline.Recordings.Timing;

namespace Nft.Pipeline.Recordings;

/// <summary>A column of a table, an array, or a channel of an instrument, that could be read.</summary>
/// <param name="position">Its place in the file, from 1.</param>
/// <param name="label">Its name and unit.</param>
/// <param name="isComplex">Whether it holds I and Q together.</param>
internal abstract class Column(int position, Label label, bool isComplex)
{
    public int Position => position;

    public Label Label { get; set; } = label;

    public bool IsComplex => isComplex;

    /// <summary>What it is called in a message.</summary>
    public string Description
    {
        get => field ?? (Label.Text.Length > 0 ? $"'{InputFile.Excerpt(Label.Text)}'" : $"column {Position}");
        init;
    }

    /// <summary>Its first values, with NaN for any that is not a real number.</summary>
    public abstract List<Stamp> Head();

    /// <summary>Whether no value is below the one before, as far as that can be told before it is read.</summary>
    public virtual bool NeverFalls() => true;
}

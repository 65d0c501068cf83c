namespace Nft.Pipeline.Recordings.Arrays;

/// <summary>A file of named arrays that is being written.</summary>
internal interface IArrayWriter
{
    /// <summary>Writes an array of <see cref="Complex"/>, double, long, byte or bool.</summary>
    /// <param name="name">The variable.</param>
    /// <param name="shape">Nothing for a scalar, the length of a vector, or the rows and columns of a matrix.</param>
    /// <param name="blocks">Its values row by row, in blocks of whole rows.</param>
    void Write<T>(string name, long[] shape, IEnumerable<ReadOnlyMemory<T>> blocks)
        where T : unmanaged;

    /// <summary>Writes a string.</summary>
    void Write(string name, string text);
}

namespace Nft;

/// <summary>A signal, spectrum, option, config or file cannot be used. The message names the place and the remedy.</summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">A sentence or two for the user: what is wrong, where, and what to do.</param>
    /// <param name="innerException">The underlying failure, if any.</param>
    public InvalidInputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}

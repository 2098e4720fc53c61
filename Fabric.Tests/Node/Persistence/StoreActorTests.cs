using Akka.Actor;
using Akka.TestKit;
using Fabric.Node.Backplane;
using Fabric.Node.Persistence;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Node.Actors;

namespace Fabric.Tests.Node.Persistence;

/// <summary>
/// The test plays the journal and the standby. The store answers in order, so a later answer shows that an earlier one is held.
/// </summary>
public class StoreActorTests : CardTestKit
{
    private static readonly FactBatch Batch = new("a", [new(new StewardFact(1))]);

    private readonly Clock clock = new();
    private readonly TestProbe journal;
    private readonly IActorRef store;
    private readonly IActorRef journalActor;

    public StoreActorTests()
    {
        journal = CreateTestProbe();
        var card = Card with { Time = clock };
        store = CreateTestProbe().ChildActorOf(Card.PropsOf(() => new StoreActor(card, Card.PropsOf(() => new Relay(journal)))));
        journalActor = journal.ExpectMsg<IActorRef>();
        store.Tell(new JournalOpened([FactBatch.Encode([new("b", [new(new StewardFact(9))])])]), journalActor);
        store.Tell(new Lead());
    }

    [Fact]
    public void What_the_journal_held_is_loaded()
    {
        store.Tell(new Load("b"));
        Assert.Equal([new(new StewardFact(9))], ExpectMsg<Stored>().Changes);
    }

    [Fact]
    public void A_receipt_waits_for_the_journal_and_what_queues_up_meanwhile_is_one_write()
    {
        foreach (var receipt in new[] { "first", "second", "third" }) store.Tell(new Keep(Batch, receipt));
        Assert.Single(journal.ExpectMsg<JournalWrite>().Batches);
        ExpectNoReceipt();

        store.Tell(new JournalWritten(1));
        ExpectMsg("first");
        Assert.Equal(2, journal.ExpectMsg<JournalWrite>().Batches.Count);
        ExpectNoReceipt();

        store.Tell(new JournalWritten(1));
        Assert.Equal(["second", "third"], ReceiveN(2));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_receipt_waits_for_a_standby_that_is_in_step_until_it_answers_or_is_lost(bool answers)
    {
        var standby = CreateTestProbe();
        store.Tell(new Subscribe(5, 1), standby);
        store.Tell(new Keep(Batch, "kept"));
        store.Tell(new JournalWritten(1));
        Assert.Equal(
            [typeof(Copy), typeof(CopyEnd), typeof(InStep), typeof(Replicate)],
            standby.ReceiveN(4).Select(message => ((Numbered)message).Body.GetType()));
        ExpectNoReceipt();

        if (!answers) store.Tell(new CardLost(CardId.Mpu(1)));
        for (var number = 1; answers && number <= 3; number++) store.Tell(new Numbered(5, number, new Echo()), standby);
        ExpectMsg("kept");
    }

    [Fact]
    public void A_journal_that_fails_holds_nothing_up_and_gets_a_snapshot_when_it_is_back()
    {
        store.Tell(new Keep(Batch, "kept"));
        journal.ExpectMsg<JournalWrite>();
        store.Tell(new JournalFailed("the disk is full"));
        ExpectMsg("kept");

        store.Tell(new JournalOpened([]), journalActor);
        Assert.Equal(["a", "b"], journal.ExpectMsg<JournalWrite>(write => write.IsSnapshot).Batches.Select(batch => batch.Instance));
    }

    [Fact]
    public void A_journal_that_hangs_holds_up_commands_and_not_the_line_cards()
    {
        store.Tell(new Keep(Batch with { Instance = "" }, "command"));
        store.Tell(new Keep(Batch, "report"));
        ExpectNoReceipt();

        clock.Now += TimeSpan.FromSeconds(1);
        store.Tell(new Keep(Batch));
        ExpectMsg("report");
        ExpectNoReceipt();
        store.Tell(new JournalWritten(1));
        ExpectMsg("command");
    }

    [Fact]
    public void A_journal_that_opens_late_offers_its_configuration_and_is_then_overwritten()
    {
        var (root, configuration) = (CreateTestProbe(), new ConfigurationFact(7, "sysname Late"));
        var late = root.ChildActorOf(Card.PropsOf(() => new StoreActor(Card, Props.Empty)));
        late.Tell(new Load("b"));
        late.Tell(new JournalFailed("no route to the database"));
        Assert.Empty(ExpectMsg<Stored>().Changes);
        Assert.False(root.ExpectMsg<StoreStatus>().IsJournaling);

        late.Tell(new JournalOpened([FactBatch.Encode([Batch, new("", [new(configuration)])])]), journal);
        root.ExpectMsg(configuration);
        Assert.Empty(journal.ExpectMsg<JournalWrite>(write => write.IsSnapshot).Batches);
        late.Tell(new JournalWritten(1));
        Assert.True(root.ExpectMsg<StoreStatus>().IsJournaling);
    }

    private void ExpectNoReceipt()
    {
        store.Tell(new Load("a"));
        ExpectMsg<Stored>();
    }

    private sealed class Clock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = DateTimeOffset.UnixEpoch;

        public override DateTimeOffset GetUtcNow() => Now;

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period) =>
            System.CreateTimer(_ => { }, null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    private sealed class Relay(IActorRef probe) : UntypedActor
    {
        protected override void PreStart() => probe.Tell(Self);

        protected override void OnReceive(object message) => probe.Forward(message);
    }
}

//! The synthetic chain in the shape of each vendor's file.

use crate::support::*;

pub struct Sample {
    pub name: &'static str,
    pub bytes: Vec<u8>,
    pub as_of: &'static str,
    pub symbol: Option<&'static str>,
    pub spot: Option<f64>,
    pub warnings: usize,
}

/// A sample that gives the symbol and the spot, and needs no warning.
fn sample(name: &'static str, as_of: &'static str, bytes: impl Into<Vec<u8>>) -> Sample {
    Sample { name, bytes: bytes.into(), as_of, symbol: Some("XYZ"), spot: Some(101.25), warnings: 0 }
}

impl Sample {
    fn no_spot(self) -> Self {
        Self { spot: None, ..self }
    }

    fn no_symbol(self) -> Self {
        Self { symbol: None, ..self }
    }

    fn warns(self, warnings: usize) -> Self {
        Self { warnings, ..self }
    }
}

pub fn all() -> Vec<Sample> {
    [by_contract(), side_by_side(), sections(), json_records(), json_trees(), packed()].into_iter().flatten().collect()
}

fn table(header: &str, body: String) -> String {
    format!("{header}\n{body}")
}

fn by_contract() -> Vec<Sample> {
    let file = |header, row| table(header, rows(row));
    vec![
        sample("plain", CLOSE, plain()).no_spot(),
        sample(
            "OptionMetrics",
            CLOSE,
            file(
                "secid,date,symbol,exdate,last_date,cp_flag,strike_price,best_bid,best_offer,ss_flag,ticker",
                "7,20240112,XYZ %y%m%d<C><k1000>,%Y%m%d,20240105,<C>,<k1000>,<bid>,<ask>,0,XYZNEW",
            ),
        )
        .no_spot()
        .warns(2),
        sample(
            "DeltaNeutral",
            CLOSE,
            file(
                "options_20240112\nUnderlyingSymbol,UnderlyingPrice,Exchange,OptionRoot,Type,Expiration, DataDate,Strike,Last,Bid,Ask",
                "XYZ,101.25,*,XYZ<occ>,<call>,%m/%d/%Y,01/12/2024,<k>,0,<bid>,<ask>",
            ),
        ),
        sample(
            "DoltHub, stamped on Saturday",
            CLOSE,
            file(
                "date,act_symbol,expiration,strike,call_put,bid,ask,vol",
                "13/1/2024,XYZ,%-d/%-m/%Y,<k>,<Call>,<bid>,<ask>,0.3",
            ),
        )
        .no_spot(),
        sample(
            "Alpaca, captured after midnight UTC",
            CLOSE,
            file(
                "capture_ts,symbol,underlying,expiration,type,strike,bid,bid_size,ask,und_session_date,und_close",
                "2024-01-13T00:20:00.5,XYZ<occ>,XYZ,%F,<call>,<k>,<bid>,9,<ask>,2024-01-12,101.25",
            ),
        ),
        sample(
            "yfinance",
            MORNING,
            file(
                ",contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,contractSize",
                "0,XYZ<occ>,2024-01-12 16:20:00+00:00,<k>,1,<bid>,<ask>,REGULAR",
            )
            .replacen("01-12 16", "01-03 17", 5),
        )
        .no_spot()
        .warns(1),
        sample(
            "Barchart stacked",
            MORNING,
            file(
                "Symbol,Strike,Moneyness,Bid,Mid,Ask,Last,%Change,Volume,\"Last Trade\"",
                "XYZ|%Y%m%d|<k><C>,<k>,+1.00%%,<bid>,1,<ask>,1,unch,\"1,200\",01/05/24",
            ) + "\"Downloaded from an example site as of 01-12-2024 10:20am CST\"",
        )
        .no_spot(),
        sample(
            "Cboe DataShop",
            MORNING,
            file(
                "underlying_symbol,quote_datetime,root,expiration,strike,option_type,close,bid_size,bid,ask,underlying_bid,underlying_ask",
                "^XYZ,2024-01-12 11:20:00,XYZ,%F,<k>,<C>,0,5,<bid>,<ask>,101,101.5",
            ),
        ),
        sample(
            "Interactive Brokers",
            MORNING,
            file(
                "symbol,lastTradeDateOrContractMonth,strike,right,multiplier,exchange,time,bid,ask,last,undPrice",
                "XYZ,%Y%m%d,<k>,<C>,100,SMART,2024-01-12 16:20:00.25+00:00,<bid>,<ask>,-1,101.25",
            ),
        ),
        sample(
            "a block about the stock, then descriptions",
            MORNING,
            file(
                "Symbol,Bid,Ask,Last,Close\nXYZ,101,101.5,101.25,99\nQuotes as of 11:20 AM ET 1/12/2024\nSymbol,Bid,Ask",
                "XYZ %b %d '%y $<k> <Call>,<bid>,<ask>",
            ),
        ),
        sample(
            "labels and values",
            MORNING,
            file(
                "Ticker:,XYZ\nUnderlying price:,$101.25\nDate:,45303\nTime:,11:20\nExpiry,Right,Strike,Bid ($),Ask ($)",
                "<serial>,<C>,<k>,<bid>,<ask>",
            ),
        ),
    ]
}

fn side_by_side() -> Vec<Sample> {
    let file = |header, call, put| table(header, pairs(call, put));
    vec![
        sample("old Cboe", MORNING, file(
            "XYZ (EXAMPLE CORP),101.25,-0.5,\nJan 12 2024 @ 11:20 ET,Bid,101.2,Ask,101.3,Size,1x1,Vol,5,\n\
             Calls,Last Sale,Net,Bid,Ask,Vol,Puts,Last Sale,Net,Bid,Ask,Vol,",
            "%y %b <k> (XYZ%y%d<month><k>),0.0,0.0,<bid>,<ask>,0,",
            "%y %b <k> (XYZ%y%d<month><k>),0.0,0.0,<bid>,<ask>,0,",
        )),
        sample("Cboe with five-letter codes", MORNING, file(
            "XYZ (EXAMPLE CORP),101.25,-0.5,\nJan 12 2024 @ 11:20 ET\nCalls,Bid,Ask,Puts,Bid,Ask",
            "%y %b <k> (QXZ <month>T-E),<bid>,<ask>,",
            "%y %b <k> (QXZ <month>T-E),<bid>,<ask>",
        )),
        sample("new Cboe", CLOSE, file(
            "\nExample Corp,Last: 101.25,Change:  -0.5\n\"Date: January 12, 2024 at 9:05 PM EST\",Bid: 101.2,Ask: 101.3\n\
             Expiration Date,Calls,Last Sale,Bid,Ask,Strike,Puts,Last Sale,Bid,Ask",
            "%a %b %d %Y,XYZ<occ>,0,<bid>,<ask>,<k>,",
            "XYZ<occ>,0,<bid>,<ask>",
        )),
        sample("OptionsDX", MORNING, file(
            "[QUOTE_UNIXTIME], [QUOTE_READTIME], [QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], [C_SIZE], [C_BID], [C_ASK], \
             [STRIKE], [P_BID], [P_ASK], [STRIKE_DISTANCE]",
            "1705076400, 2024-01-12 11:20, 2024-01-12, 101.250000, %F, 1 x 2, <bid>, <ask>, <k>, ",
            "<bid>, <ask>, 1.0",
        )).no_symbol(),
        sample("OptionsDX without spaces", MORNING, file(
            "QUOTE_READTIME,QUOTE_DATE,UNDERLYING_LAST,EXPIRE_UNIX,C_BID,C_ASK,STRIKE,P_BID,P_ASK",
            "2024-01-1211:20,2024-01-12,101.25,<unix>,<bid>,<ask>,<k>,",
            "<bid>,<ask>",
        )).no_symbol(),
        sample("ORATS", CLOSE, file(
            "ticker,cOpra,pOpra,stkPx,expirDate,strike,cBidPx,cValue,cAskPx,pBidPx,pValue,pAskPx,cBidIv,trade_date",
            "XYZ,XYZ<occ>,,101.25,%-m/%-d/%Y,<k>,<bid>,1,<ask>,",
            "<bid>,1,<ask>,0.3,1/12/2024",
        )),
        sample("Barchart side by side", MORNING, file(
            "Expires,Type,Latest,Bid,Ask,Strike,Type,Latest,Bid,Ask",
            "%m/%d/%y,Call,1,<bid>,<ask>,<k>,",
            "Put,1,<bid>,<ask>",
        ) + "Downloaded from an example site as of 01-12-2024 10:20am CST\n").no_spot().no_symbol(),
        sample("a header of two rows", CLOSE, file(
            "Example Corp (XYZ) as of 12 January 2024\nExpiry,Calls,,Strike,Puts,\n,Bid,Ask,,Bid,Ask",
            "%d-%b-%y,<bid>,<ask>,<k>,",
            "<bid>,<ask>",
        )).no_spot(),
        sample("two frames joined by pandas", CLOSE, file(
            "date,expiry,strike,bid_x,ask_x,bid_y,ask_y",
            "2024-01-12 00:00:00,%F,<k>,<bid>,<ask>,",
            "<bid>,<ask>",
        )).no_spot().no_symbol(),
    ]
}

fn sections() -> Vec<Sample> {
    let file = |title: &str, headings: [&str; 2], call, put| {
        let section = |(heading, expiry)| format!("\n{heading}\n{}", pairs_of(&[expiry], call, put, "\n"));
        title.to_owned() + &headings.into_iter().zip(EXPIRIES).map(section).collect::<String>()
    };
    let stacked = |expiry, call| some(|c| c.expiry == expiry && c.call == call, "<k>,<bid>,<ask>\n", "");
    let stack = |expiry| {
        format!(
            "Calls for {expiry}\nStrike,Bid,Ask\n{}Puts\nStrike,Bid,Ask\n{}",
            stacked(expiry, true),
            stacked(expiry, false)
        )
    };
    vec![
        sample("thinkBack, a day ahead", CLOSE, file(
            "thinkBack: Stock quote and option quote for XYZ on 1/13/24 12:59:59\n\nUNDERLYING\nLast,Net Chng,Volume\n\
             101.25,-.39,\"1,000\"\n\nTheo date,Theo stock price\n1/20/24,+.00\n",
            ["JAN3 24  (7)  100 (Weeklys)\nBid,Ask,Exp,Strike,Bid,Ask", "FEB 24  (35)  100\nBid,Ask,Exp,Strike,Bid,Ask"],
            "<bid>,<ask>,%^b3 %y,<k>,",
            "<bid>,<ask>",
        )),
        sample("live thinkorswim, with minis", MORNING, file(
            "Stock quote and option quote for XYZ on 1/12/24 11:20:00\n\nUNDERLYING\nLAST,LX,BID,BX,ASK,AX\n101.25,Q,101,Q,102,Q\n\n\
             19 JAN 24  (7)  10 (Mini)\n,,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,,\n,,9,A,9.5,A,19 JAN 24,100,<empty>,I,.60,C,,\n",
            ["19 JAN 24  (7)  100 (Weeklys)\n,,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,,", "16 FEB 24  (35)  100"],
            ",,<bid>,A,<ask>,C,%d %^b %y,<k>,",
            "<bid>,Z,<ask>,X,,",
        )).warns(1),
        sample("Bloomberg OMON", CLOSE, file(
            "XYZ US Equity\nAs of 2024-01-12\nCalls,,,,Puts\nStrike,Ticker,Bid,Ask,Strike,Ticker,Bid,Ask",
            ["19-Jan-24 (7d); CSize 100; IFwd 101.3", "16-Feb-24 (35d); CSize 100; IFwd 101.7"],
            "<k>,XYZ %-m/%-d/%y <C><k>,<bid>,<ask>,",
            "<k>,XYZ %-m/%-d/%y <C><k>,<bid>,<ask>",
        )).no_spot(),
        sample("a broker's page, with no date but the countdown", CLOSE, file(
            "Last\tBid\tAsk\tStrike\tLast\tBid\tAsk",
            ["Calls\tJan 19 '24 (7 days)\tPuts", "Calls\tFeb 16 '24 (35 days)\tPuts"],
            "--\t<bid>\t<ask>\t<k>\t",
            "--\t<bid>\t<ask>",
        )).no_spot().no_symbol().warns(1),
        sample("calls above puts", CLOSE, format!("XYZ option chain as of 2024-01-12\n{}{}", stack(EXPIRIES[0]), stack(EXPIRIES[1]))).no_spot(),
    ]
}

fn list(template: &str) -> String {
    some(|_| true, template, ",")
}

fn json_records() -> Vec<Sample> {
    let column = |name: &str, cell| format!(r#""{name}":[{}]"#, list(cell));
    let columns = [
        column("optionSymbol", r#""XYZ<occ>""#),
        column("bid", "<bid>"),
        column("ask", "<ask>"),
        column("updated", "1705076400"),
    ];
    vec![
        sample("JSON Lines with Python's NaN", CLOSE, rows(
            r#"{"date":"2024-01-12","symbol":"XYZ<occ>","bid":<bid>,"ask":"<ask>","last":NaN,"note":"a \"NaN\"","iv":-Infinity}"#,
        )).no_spot(),
        sample("Cboe delayed quotes", MORNING, format!(
            r#"{{"timestamp":"2024-01-12 16:35:00","data":{{"options":[{}],"symbol":"XYZ","current_price":101.25,"bid":101,"ask":102,
            "last_trade_time":"2024-01-12T11:20:00"}}}}"#,
            list(r#"{"option":"XYZ<occ>","bid":<bid>,"ask":<ask>,"last_trade_time":null}"#),
        )),
        sample("Polygon", MORNING, format!(r#"{{"results":[{}],"status":"OK"}}"#, list(
            r#"{"day":{"close":1},"details":{"contract_type":"<call>","expiration_date":"%F","shares_per_contract":100,
            "strike_price":<k>,"ticker":"O:XYZ<occ>"},"last_quote":{"ask":<ask>,"bid":<bid>,"last_updated":1705076400000000000},
            "last_trade":{"conditions":[209],"price":1},"underlying_asset":{"price":101.25,"ticker":"XYZ"}}"#,
        ))),
        sample("Tradier", MORNING, format!(r#"{{"options":{{"option":[{}]}}}}"#, list(
            r#"{"symbol":"XYZ<occ>","type":"option","bid":<bid>,"ask":<ask>,"underlying":"XYZ","strike":<k>,"trade_date":1704400000000,
            "bid_date":1705076400000,"contract_size":100,"expiration_date":"%F","option_type":"<call>","root_symbol":"XYZ"}"#,
        ))).no_spot(),
        sample("Alpaca snapshots", MORNING, format!(r#"{{"snapshots":{{{}}},"next_page_token":null}}"#, list(
            r#""XYZ<occ>":{"latestQuote":{"ap":<ask>,"as":3,"bp":<bid>,"c":"A","t":"2024-01-12T16:20:00.123456789Z"}}"#,
        ))).no_spot(),
        sample("tastytrade", MORNING, format!(r#"{{"data":{{"items":[{}]}}}}"#, list(
            r#"{"symbol":"XYZ   <occ>","instrument-type":"Equity Option","updated-at":"2024-01-12T16:20:00Z","bid":"<bid>","ask":"<ask>"}"#,
        ))).no_spot(),
        sample("an array a column", MORNING, format!(r#"{{"s":"ok",{}}}"#, columns.join(","))).no_spot(),
        sample("names beside rows", CLOSE, format!(
            r#"{{"columns":["date","contract","bid","ask"],"index":[0,1],"data":[{}]}}"#,
            list(r#"[1705017600000,"XYZ<occ>",<bid>,<ask>]"#),
        )).no_spot(),
    ]
}

fn json_trees() -> Vec<Sample> {
    let by_expiry = |write: &dyn Fn(ea_market::Date) -> String| EXPIRIES.map(write).join(",");
    let side = |expiry, call, template| some(|c| c.expiry == expiry && c.call == call, template, ",");
    let yahoo = r#"{"contractSymbol":"XYZ<occ>","strike":{"raw":<k>},"bid":<bid>,"ask":<ask>,"expiration":<unix>,"lastTradeDate":1704400000}"#;
    let schwab = r#""<k>":[{"putCall":"<Call>","symbol":"XYZ_%m%d%y<C><k>","bid":<bid>,"ask":<ask>,"strikePrice":<k>,"nonStandard":false,
        "optionDeliverablesList":[{"symbol":"XYZ","deliverableUnits":100}],"expirationDate":"%FT21:00:00.000+00:00","multiplier":100}]"#;
    let schwab = |call| by_expiry(&|expiry| format!(r#""{expiry}:7":{{{}}}"#, side(expiry, call, schwab)));
    let keyed = |expiry, call| side(expiry, call, r#""<k>":{"bid":<bid>,"ask":<ask>}"#);
    let nasdaq = by_expiry(&|expiry| {
        let call = r#",{"expirygroup":"","expiryDate":"%b %d","c_Bid":"<bid>","c_Ask":"<ask>","strike":"<k>","#;
        let put = r#""p_Bid":"<bid>","p_Ask":"<ask>"}"#;
        let heading = expiry.strftime(r#"{"expirygroup":"%B %d, %Y","expiryDate":null,"c_Bid":null,"c_Ask":null,"strike":null,"p_Bid":null,"p_Ask":null}"#);
        format!("{heading}{}", pairs_of(&[expiry], call, put, ""))
    });
    let leg =
        r#"{"symbol":"XYZ","osiKey":"XYZ---<occ>","strikePrice":<k>,"bid":<bid>,"ask":<ask>,"adjustedFlag":false}"#;
    let etrade = pairs_of(&EXPIRIES, &format!(r#"{{"Call":{leg},"#), &format!(r#""Put":{leg}}}"#), ",");
    vec![
        sample("Yahoo", MORNING, format!(
            r#"{{"optionChain":{{"result":[{{"underlyingSymbol":"XYZ","expirationDates":[1,2],"strikes":[1,2],"options":[{}],
            "quote":{{"corporateActions":[{{"header":"x"}}],"regularMarketPrice":101.25,"regularMarketTime":1705076400,"bid":101,"ask":102}}}}]}}}}"#,
            by_expiry(&|expiry| format!(r#"{{"calls":[{}],"puts":[{}]}}"#, side(expiry, true, yahoo), side(expiry, false, yahoo))),
        )),
        sample("Schwab", MORNING, format!(
            r#"{{"symbol":"XYZ","underlying":{{"bid":101,"quoteTime":1705076400000}},"putExpDateMap":{{{}}},"callExpDateMap":{{{}}},"underlyingPrice":101.25}}"#,
            schwab(false),
            schwab(true),
        )),
        sample("everything in keys", CLOSE, format!(
            r#"{{"as_of":"2024-01-12","XYZ":{{{}}}}}"#,
            by_expiry(&|expiry| format!(r#""{expiry}":{{"calls":{{{}}},"puts":{{{}}}}}"#, keyed(expiry, true), keyed(expiry, false))),
        )).no_spot(),
        sample("Nasdaq", CLOSE, format!(
            r#"{{"data":{{"lastTrade":"LAST TRADE: $101.25 (AS OF JAN 12, 2024)","table":{{"headers":{{"strike":"Strike"}},"rows":[{nasdaq}]}}}}}}"#,
        )).no_symbol(),
        sample("E*Trade", MORNING, format!(r#"{{"OptionChainResponse":{{"OptionPair":[{}],"timeStamp":1705076400}}}}"#, etrade.trim_end_matches(','))).no_spot(),
    ]
}

fn packed() -> Vec<Sample> {
    let sheet = |header: &str, expiry, row| table(header, some(|c| c.expiry == expiry, row, "\n"));
    let bloomberg = |expiry| {
        sheet("ticker,last update date,price,bid,ask", expiry, "XYZ US %m/%d/%y <C><k> Equity,2024-01-05,1,<bid>,<ask>")
    };
    let bare = |expiry| sheet("Date,Type,Strike,Bid,Ask", expiry, "2024-01-12,<Call>,<k>,<bid>,<ask>");
    let spot = ",XYZ US Equity\nlast update date,2024-01-12\nlast update time,11:20:00\nprice,101.25".to_owned();
    vec![
        sample("gzip", CLOSE, gzip(plain().as_bytes())).no_spot(),
        sample("zip", CLOSE, zipped(&[("chain.csv", plain().as_bytes())])).no_spot(),
        sample("one sheet", CLOSE, workbook(&[("Sheet1", plain())])).no_spot(),
        sample(
            "a Bloomberg workbook",
            MORNING,
            workbook(&[("near", bloomberg(EXPIRIES[0])), ("far", bloomberg(EXPIRIES[1])), ("spot", spot)]),
        ),
        sample(
            "expiries in sheet names",
            CLOSE,
            workbook(&[("2024-01-19", bare(EXPIRIES[0])), ("Feb 16 2024", bare(EXPIRIES[1]))]),
        )
        .no_spot()
        .no_symbol(),
    ]
}
